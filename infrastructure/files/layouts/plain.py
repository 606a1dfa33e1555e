"""Any table with a subject, a date and a grade, our own exports among them."""

from functools import lru_cache
from typing import Any

from ratingbook.application.history_rows import HistoryRow, RowSubject
from ratingbook.domain.scales import BUILT_IN_SCALES
from ratingbook.infrastructure.files import words
from ratingbook.infrastructure.files.cells import (
    Unreadable,
    code,
    grade,
    identifier,
    name,
    optional,
)
from ratingbook.infrastructure.files.layouts.layout import (
    Columns,
    Layout,
    RowReader,
    no_date,
    optional_date,
)

_NAMES = {
    "subject": "subject_id subject",
    "instrument": "instrument_id issue_id bond_id security_id instrument issue bond security cusip "
    "выпуск",
    "issuer": "issuer_id issuer_code issuer эмитент",
    "entity": "entity_id obligor_id customer_id client_id company_id counterparty_id borrower_id "
    "firm_id customer_number customer_no entity obligor customer client company counterparty "
    "borrower firm organization organisation bank gvkey ticker инн компания организация клиент "
    "заемщик контрагент",
    "id": "id identifier code ид код",
    "name": "subject_name name instrument_name issue_name bond_name security_name наименование "
    "название объект_рейтинга объект",
    "issuer_name": "issuer_name entity_name obligor_name customer_name client_name company_name "
    "counterparty_name borrower_name legal_name issuer entity obligor customer client company "
    "counterparty borrower",
    "on": "on rating_action_date action_date rating_date effective_date date_of_rating event_date "
    "date rated_on as_of_date as_of release_date decision_date effective day "
    "дата_рейтингового_действия дата_рейтинга дата_присвоения дата",
    "grade": "symbol grade rating_symbol new_rating new_grade to_rating rating credit_rating "
    "long_term_rating lt_rating current_rating rating_value rating_grade risk_grade "
    "кредитный_рейтинг рейтинг",
    "agency": "agency rating_agency rating_agency_name agency_name cra nrsro "
    "рейтинговое_агентство агентство",
    "action": "action rating_action rating_action_class action_type event_type "
    "рейтинговое_действие действие",
    "outlook": "outlook rating_outlook outlook_watch trend прогноз",
    "watch": "watch watch_direction watch_status credit_watch rating_watch watchlist",
    "decision_by": "decision_by watch_decision_by",
    "withdrawal_reason": "withdrawal_reason reason_for_withdrawal причина_отзыва",
    "kind": "kind entity_kind subject_kind entity_type",
    "isin": "isin isin_code",
    "lei": "lei legal_entity_identifier lei_code",
    "country": "country country_code страна",
    "scale": "scale rating_scale шкала",
    "currency": "currency rating_currency",
    "debt_class": "debt_class rating_type_term seniority rating_type",
    "issuer_paid": "issuer_paid",
    "solicited": "solicited",
}
_IDENTIFYING = ("subject", "instrument", "isin", "issuer", "entity", "id", "lei", "name")
_ABOUT_SUBJECT = (*_IDENTIFYING, "issuer_name", "kind", "country")
_ABOUT_ACTION = (
    *("action", "outlook", "watch", "decision_by", "withdrawal_reason"),
    *("scale", "currency", "debt_class", "issuer_paid", "solicited"),
)


def _reader(columns: Columns) -> RowReader:
    about_subject = [field for field in _ABOUT_SUBJECT if field in columns.indexes]
    is_bare = about_subject in (["subject"], ["entity"], ["id"])
    subject_cells = columns.picker(*about_subject, "", "")  # two at least, to get a tuple
    action_cells = columns.picker(*_ABOUT_ACTION)
    on_at, grade_at, agency_at = map(columns.index, ("on", "grade", "agency"))
    read_on, read_decision_by = columns.dates("on"), columns.dates("decision_by")
    read_agency = lru_cache(maxsize=64)(lambda cell: optional(cell) or None)
    member = columns.member

    @lru_cache(maxsize=2**17)  # a file in date order comes back to each subject late
    def read_subject(cells: tuple[str, ...]) -> tuple[RowSubject, tuple[str, ...]]:
        if is_bare and (key := identifier(cells[0])):  # the usual case, and twice as fast
            return RowSubject(key, key), ()
        return _subject(dict(zip(about_subject, cells, strict=False)))

    @lru_cache(maxsize=4096)
    def read_action(cells: tuple[str, ...]) -> tuple[tuple[Any, ...], tuple[str, ...]]:
        """The fields of a `HistoryRow` from `action` to `details`, and what was not read."""
        action, outlook, watch, decision_by, reason, scale, currency, debt, paid, solicited = cells
        unread: list[str] = []
        claimed, implied_reason = words.action_and_reason(action, unread)
        scale = optional(scale)
        fields = (
            claimed,
            *words.outlook_and_watch(outlook, watch, unread),
            optional_date(decision_by, read_decision_by, "date of decision", unread),
            words.WITHDRAWAL_REASON.read(reason, unread) or implied_reason,
            scale.lower() if scale.lower() in BUILT_IN_SCALES else name(scale) or None,
            words.CURRENCY.read(currency, unread) or "foreign",
            name(optional(debt)) or None,
            words.YES_OR_NO.read(paid, unread),
            words.YES_OR_NO.read(solicited, unread),
            (),
        )
        return fields, tuple(unread)

    def read(line: int, cells: list[str]) -> HistoryRow:
        subject, unread_of_subject = read_subject(subject_cells(cells))
        if (on := read_on(cells[on_at])) is None:
            raise no_date(cells[on_at])
        fields, unread = read_action(action_cells(cells))
        start = (line, read_agency(cells[agency_at]), subject, on, grade(cells[grade_at]))
        return HistoryRow._make((*start, *fields, unread_of_subject + unread, member))

    return read


def _subject(cells: dict[str, str]) -> tuple[RowSubject, tuple[str, ...]]:
    """Without a `subject` column, a row rates its instrument if it has one, else its entity."""
    cell = dict.fromkeys(_ABOUT_SUBJECT, "") | cells
    isin, lei = code(cell["isin"]), code(cell["lei"])
    own_name, entity_name = name(cell["name"]), name(cell["issuer_name"])
    if "subject" in cells:
        key = identifier(cell["subject"])
        issuer = identifier(optional(cell["issuer"])) or (isin and entity_name)
    else:
        instrument = identifier(optional(cell["instrument"]))
        if "issuer" in cells or "entity" in cells:
            entity = identifier(cell["issuer"] or cell["entity"])
        elif "id" in cells and not (isin or instrument):
            entity = identifier(cell["id"])
        else:
            entity = lei or entity_name or ("" if isin or instrument else own_name)
        key, issuer = isin or instrument or entity, entity
        own_name = own_name or instrument
    if not key:
        raise Unreadable("the subject is empty")

    unread: list[str] = []
    kind = words.KIND.read(cell["kind"], unread) or "other"
    country = optional(cell["country"])
    is_issue = bool(issuer) and issuer not in (key, own_name if not isin else "")
    subject = RowSubject(
        key,
        own_name or (not is_issue and entity_name) or key,
        kind,
        issuer if is_issue else None,
        entity_name or issuer if is_issue else None,
        lei or None,
        isin or None,
        (country.upper() if len(country) == 2 else country) or None,
    )
    return subject, tuple(unread)


PLAIN = Layout(_NAMES, (*_IDENTIFYING, "issuer_name"), _reader)
