"""How a subject is named to people."""


def full_name(name: str, issuer_name: str | None) -> str:
    """A bond's name with its issuer's, since an imported one is often no more than SR NOTES."""
    return name if issuer_name is None or issuer_name in name else f"{name} · {issuer_name}"
