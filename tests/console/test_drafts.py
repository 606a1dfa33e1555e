def test_a_draft_is_private_to_its_user_and_no_part_of_the_record(book, clock):
    mine, admin = book.acting_as("analyst-1", "analyst"), book.acting_as("admin-1", "admin")
    before = book.record.checkpoint()
    for key, text in (("a", "First."), ("b", "Other."), ("a", "Second\0.")):
        clock.advance(minutes=1)
        mine.drafts.save(key, title=key, address="/", fields={"rationale": text})

    assert [each.key for each in mine.drafts.list()] == ["a", "b"]
    assert (admin.drafts.list(), admin.drafts.get("a"), book.drafts.list()) == ([], None, [])
    admin.drafts.discard("a")
    assert mine.drafts.get("a").fields == {"rationale": "Second\0."}
    assert (book.record.checkpoint(), book.record.verify().ok) == (before, True)
    mine.drafts.discard("a")
    assert [each.key for each in mine.drafts.list()] == ["b"]
