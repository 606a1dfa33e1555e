"""The rules that can refuse a step, each with its source."""

from ratingbook.domain.errors import Rule

COMMITTEE = "ratingbook's rules on the rating committee"
EU = "Regulation (EC) 1060/2009"

NEEDS_COMMITTEE = Rule("needs-committee", "the agency's policy")
CASE_STATUS = Rule("case-status", COMMITTEE)
UNSEEN_EDIT = Rule("unseen-edit", COMMITTEE)
QUORUM = Rule("quorum", "the agency's policy")
FOUR_EYES = Rule("four-eyes", COMMITTEE)
ONE_VOTE = Rule("one-vote", COMMITTEE)
ESTIMATES_APART = Rule("estimates-apart", COMMITTEE)
CASE_STALE = Rule("case-stale", COMMITTEE)
ANNOUNCEMENT = Rule("announcement", COMMITTEE)
SCHEDULE_TIME = Rule("schedule-time", COMMITTEE)
DISCLOSURE = Rule("disclosure", f"{EU}, Annex I, Section D; 17 CFR 240.17g-7(a)")
ISSUER_NOTICE = Rule("issuer-notice", f"{EU}, Annex I, Section D, Part I, point 3")
MARKET_HOURS = Rule("market-hours", f"{EU}, Annex I, Section D, Part III, point 3")
SOVEREIGN_CALENDAR = Rule("sovereign-calendar", f"{EU}, art. 8a(4)")
CALENDAR_DATES = Rule("calendar-dates", f"{EU}, art. 8a(3)")
CALENDAR_REASON = Rule("calendar-change-needs-reason", f"{EU}, art. 8a(4)")
