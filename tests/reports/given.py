from ratingbook.infrastructure.files.histories import open_history


def told(items, fields):
    """Each item as a line of those fields, with a dash for None."""
    values = ((getattr(item, name) for name in fields.split()) for item in items)
    return [" ".join("-" if value is None else str(value) for value in each) for each in values]


def imported(book, folder, *rows, header="subject,date,grade", **options):
    path = folder / "history.csv"
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    return book.imports.load(open_history(path), **options)


def paged(listing, limit):
    page = listing.page(limit=limit)
    items = page.items
    while page.next:
        assert len(page.items) == limit
        page = listing.page(limit=limit, cursor=page.next)
        items = items + page.items
    return items
