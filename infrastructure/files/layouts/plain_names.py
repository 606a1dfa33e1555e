"""The names that people give to a plain table's columns, the most telling first."""

_ENTITY_NAMES = (
    "issuer_name entity_name obligor_name customer_name client_name company_name "
    "counterparty_name borrower_name firm_name bank_name organization_name organisation_name "
    "legal_name наименование_эмитента наименование_организации наименование_компании "
    "название_компании наименование_банка наименование_клиента corp_name "
    "corporation_name sovereign_name"
)
_ENTITIES = (
    "rated_entity entity obligor customer client company corporation counterparty borrower firm "
    "organization organisation institution bank sovereign рейтингуемое_лицо компания организация "
    "клиент заемщик контрагент банк"
)
_INSTRUMENTS = (
    "instrument_name issue_name bond_name security_name instrument issue bond security "
    "наименование_выпуска выпуск облигация"
)

NAMES = {
    "subject": "subject_id subject",
    "instrument": "instrument_id issue_id bond_id security_id cusip",
    "instrument_name": _INSTRUMENTS,
    "issuer": "issuer_id issuer_code issuer эмитент",
    "entity": "entity_id obligor_id customer_id client_id company_id counterparty_id borrower_id "
    f"firm_id customer_number customer_no инн inn {_ENTITIES} gvkey ticker",
    "id": "id identifier code ид код",
    "name": "subject_name name наименование название объект_рейтинга объект",
    "issuer_name": f"{_ENTITY_NAMES} issuer эмитент {_ENTITIES}",
    "on": "on rating_action_date action_date date_of_action rating_date effective_date "
    "date_of_rating event_date change_date date_of_change date rated_on as_of_date as_of "
    "release_date publication_date announcement_date decision_date date_assigned published "
    "effective day дата_рейтингового_действия дата_рейтинга дата_присвоения "
    "дата_присвоения_рейтинга дата_изменения дата дата_публикации дата_пресс_релиза "
    "dated valid_from data_date long_term_date rating_year year год",
    "grade": "rating_symbol new_rating new_grade to_rating revised_rating revised_grade "
    "updated_rating rating_to rating_after rating_new rating_revised grade rating credit_rating "
    "long_term_rating lt_rating issuer_rating current_rating rating_value rating_grade risk_grade "
    "новый_рейтинг кредитный_рейтинг рейтинг уровень_рейтинга значение_рейтинга "
    "curr_rtg rating_assigned assigned_rating long_term symbol",
    "agency": "agency rating_agency rating_agency_name agency_name cra nrsro "
    "рейтинговое_агентство агентство",
    "action": "action rating_action rating_action_class action_type event_type "
    "рейтинговое_действие действие rating_action_type rating_action_classification",
    "status": "rating_status status статус_рейтинга статус",
    "outlook": "new_outlook revised_outlook outlook rating_outlook outlook_watch trend прогноз "
    "прогноз_по_рейтингу прогноз_рейтинга long_term_outlook lt_outlook",
    "watch": "watch watch_direction watch_status credit_watch rating_watch watchlist "
    "наблюдение под_наблюдением статус_наблюдения",
    "decision_by": "decision_by watch_decision_by",
    "withdrawal_reason": "withdrawal_reason reason_for_withdrawal причина_отзыва",
    "kind": "kind entity_kind subject_kind entity_type",
    "isin": "isin isin_code",
    "lei": "lei legal_entity_identifier lei_code",
    "country": "country country_code страна",
    "scale": "scale rating_scale шкала",
    "term": "term rating_term tenor horizon rating_horizon term_type rating_tenor "
    "maturity duration type срок",
    "currency": "currency rating_currency",
    "debt_class": "debt_class rating_type_term seniority rating_type",
    "issuer_paid": "issuer_paid",
    "solicited": "solicited",
}
