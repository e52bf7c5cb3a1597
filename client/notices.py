"""What the user is told once. A plain sentence is a fault, and is shown as one."""


class News(str):
    """Something went well."""


class Advice(str):
    """Nothing failed, but something could be better."""


def too_small(what: str, size: tuple[int, int]) -> Advice:
    return Advice(f"{what} is only {size[0]}x{size[1]}, so it will look blurred: use a larger one.")
