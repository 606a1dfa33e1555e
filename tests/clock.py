from datetime import UTC, date, datetime, time, timedelta

TODAY = date(2026, 6, 15)


def day(offset):
    """So many days from the day that every test's clock starts on."""
    return TODAY + timedelta(days=offset)


class Clock:
    """It ticks a millisecond each time that it is read, and otherwise moves only when told."""

    def __init__(self):
        self.set(TODAY)

    def __call__(self):
        self.now += timedelta(milliseconds=1)
        return self.now

    def set(self, when):
        """To an instant, or to nine in the morning of a date."""
        when = date.fromisoformat(when) if isinstance(when, str) else when
        self.now = when if isinstance(when, datetime) else datetime.combine(when, time(9), UTC)

    def advance(self, **span):
        self.now += timedelta(**span)
