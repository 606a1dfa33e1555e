"""The words of rating cells, as data. `phrases` and `rating_cells` hold the grammar.

Each pattern matches folded text: lower case, with one space for any run of punctuation.
"""

from ratingbook.domain.vocabulary import ClaimedAction, Outlook, WatchDirection, WithdrawalReason

OUTLOOKS: dict[Outlook, str] = {
    "positive": r"pos|positive|позитивн\w+|положительн\w+",
    "negative": r"neg|negative|негативн\w+|отрицательн\w+",
    "stable": r"sta|stb|stable|стабильн\w+",
    "developing": r"dev|developing|evo|evolving|uncertain|unw|развивающ\w+|неопределенн\w+",
}
OUTLOOK_NOUNS = r"(?:rating )?outlook|trend|прогноз\w*"
OUTLOOK_VERBS = r"revised|changed|remains|is|affirmed|maintained|изменен|подтвержден"

WATCH_DIRECTIONS: dict[WatchDirection, str] = {
    "positive": rf"{OUTLOOKS['positive']}|up|upg|upgrade|повышени\w+",
    "negative": rf"{OUTLOOKS['negative']}|down|dng|downgrade|понижени\w+|снижени\w+",
    "developing": rf"{OUTLOOKS['developing']}|unc|(?:direction )?uncertain",
}
# One word for a watch and its direction.
WATCH_CODES: dict[WatchDirection, str] = {
    "positive": r"(?:rw|cw|ur)p|rwpi|(?:watch|cw|rw)pos",
    "negative": r"(?:rw|cw|ur)n|rwni|(?:watch|cw|rw)neg",
    "developing": r"(?:rw|cw|ur)[de]|rwdi|(?:watch|cw|rw)dev",
}
WATCH_NOUNS = (
    r"(?:credit ?|ratings? )?watch(?: ?list)?|review|rw|cw|ur|rur"
    r"|(?:статус\w* )?(?:рейтинг )?(?:под |на )?(?:наблюдени\w+|пересмотр[еа]?)"
)
TOWARDS = r"with|for(?: a)?(?: possible| further)?|possible|с(?: возможностью| возможным)?"
ONTO_WATCH = (
    r"(?:placed|put|remains?|maintained|continues?|kept|still|retained)(?: on| under| in)?"
    r"|on|under|установлен|присвоен|продлен|помещен|сохранен"
)
STAYS_ON_WATCH = r"maintained|extended|continued|установлен|продлен|сохранен"
OFF_WATCH_BEFORE = (
    r"(?:remov(?:ed?|al)|taken off|off|not|no longer|no|resolved|end(?:ed)?|lifted)"
    r"(?: from| under| on| of)?|снят\w*(?: со?| из под)?|отменен|выведен из под"
)
OFF_WATCH_AFTER = (
    r"remov(?:ed|al)|resolved|off|ended|lifted|withdrawn|concluded|expired|cancell?ed|terminated"
    r"|completed|closed|discontinued|снят\w*|отменен|отозван"
)

# In order of precedence: a cell that lists several does the first of these that it has.
ACTIONS: dict[ClaimedAction, str] = {
    "withdraw": r"wo|wr|withdraw(?:n|al)?|withdrew|discontinued|not rated"
    r"|no longer rated|wdn|w d|n r|отозван\w*|отзыв|снят[ао]?|прекращен\w*|аннулирован\w*",
    "default": r"default(?:ed)?|дефолт",
    "downgrade": r"dg|dng|down|downgraded?|lower(?:ed)?|понижен\w*|снижен\w*",
    "upgrade": r"up|upg|upgraded?|raised?|повышен\w*",
    "start": r"hs|start|history starts?",
    "assign": r"nw|(?:new|initial)(?: rating)?(?: assigned)?|assign(?:ed|ment)?(?: expected)?"
    r"|finali[sz](?:e|ed|ation)|reinstated?|присвоен\w*",
    "affirm": r"af|(?:re ?)?(?:affirm|confirm)(?:ed|ation)?|maintained|подтвержден\w*",
    "outlook": r"ot|outlook(?: changed?| revised| revision| set)?|revision outlook"
    r"|изменение прогноза",
    "watch": r"watched",
}
# Each says that the rating ended, and why.
ENDINGS: dict[WithdrawalReason, str] = {
    "repaid": r"we|pif|paid (?:in full|off)|(?:disc |fully )?repaid|matured|redeemed|погашен\w*"
    r"|withdrawn (?:on|due to|following) (?:full )?(?:repayment|redemption|maturity)"
    r"|отозван в связи с погашением",
    "expired": r"expir(?:e|ed|y)",
    "defaulted": r"wd",
    "insufficient_information": r"withdrawn (?:due to|for) (?:insufficient|lack of) information",
    "other": r"wo",
}
SUSPENDED = r"susp|suspended|suspension|приостановлен\w*|приостановка"
UNSOLICITED = r"unsolicited|незапрошенн\w+"
# Understood, and no change to what the book keeps.
ASIDES = (
    r"and|и|ratings?|(?:кредитн\w+ )?рейтинга?|revis(?:e|ed|ion)|changed?|simultaneously"
    r"|issuer (?:not|non) co ?operating"
    r"|at (?:the )?(?:issuer|company|client) s request|for (?:business|commercial) reasons"
    r"|at the request of the (?:issuer|company|client)"
)

# These three match the cell as it is written.
AGENCY_PREFIXES = {
    "CRISIL": "CRISIL",
    "ICRA": "ICRA",
    "CARE": "CARE",
    "IND": "India Ratings",
    "BWR": "Brickwork",
    "ACUITE": "Acuité",
    "ACUITÉ": "Acuité",
    "SMERA": "Acuité",
    "IVR": "Infomerics",
}
WATCH_MARKS: dict[str, WatchDirection] = {"*+": "positive", "*-": "negative", "*": "developing"}
UNSOLICITED_MARKS = ("u", "pi")  # pi: based on public information alone
