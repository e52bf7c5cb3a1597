"""When an installation is open."""

from datetime import datetime, timedelta

from ..config import DAYS, Hours


def is_open(hours: Hours, now: datetime) -> bool:
    """Hours that run past midnight belong to the day on which they begin."""
    opens, closes = (
        timedelta(hours=int(text[:-3]), minutes=int(text[-2:]))
        for text in (hours.open, hours.close)
    )
    closes += timedelta(days=closes <= opens)
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0)
    days = midnight, midnight - timedelta(days=1)
    return any(DAYS[day.weekday()] in hours.days and opens <= now - day < closes for day in days)
