from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def pair(
    ticket: Annotated[Path | None, Argument(help="The invitation to write, or to accept.")] = None,
    invite: Annotated[
        str | None, Option(metavar="NAME", help="On the trainer: let a booth in.")
    ] = None,
    address: Annotated[str | None, Option(help="Where that booth reaches the trainer.")] = None,
    revoke: Annotated[
        str | None, Option(metavar="NAME", help="On the trainer: shut a booth out.")
    ] = None,
) -> None:
    """Pair a booth with a trainer on another machine."""
    from ..media.errors import WetpaintError
    from ..protocol import pairing
    from ..protocol.transport import host_of

    if revoke:
        pairing.revoke(revoke)
        print(f"{revoke} is shut out.")
    elif ticket and invite and address:
        host_of(address)
        if ticket.exists():
            raise WetpaintError(f"{ticket} exists already: choose another name.")
        pairing.invite(invite, address, ticket)
        print(f"Take {ticket} to the booth, and run `wetpaint pair` on it there. It is a secret.")
    elif ticket and not (invite or address):
        print(
            f"Paired. Delete {ticket}, and start the studio with --trainer {pairing.join(ticket)}"
        )
    else:
        raise WetpaintError(
            "On the trainer, run `wetpaint pair FILE --invite NAME --address tcp://HOST:PORT`."
        )
