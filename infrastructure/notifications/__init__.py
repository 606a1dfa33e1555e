"""How notifications travel: HTTP, SMTP and iCalendar."""
