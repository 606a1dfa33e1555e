"""Finds one country's rows, by its code or by any name that the publishers give it."""

import re
import unicodedata
from functools import lru_cache

import pycountry

# Codes that are not ISO's, and the ones that we use for them.
_OTHER_CODES = {
    "UVK": "XKX",
    "KOS": "XKX",
    "KSV": "XKX",
    "WBG": "PSE",
    "ADO": "AND",
    "ROM": "ROU",
    "TMP": "TLS",
    "ZAR": "COD",
}
# Names that ISO 3166 does not list.
_OTHER_NAMES = {
    "BRN": ["Brunei"],
    "CHN": ["China, P.R.: Mainland"],
    "COD": ["Congo, Dem. Rep.", "Congo, Dem. Rep. of the"],
    "COG": ["Congo, Rep."],
    "CPV": ["Cape Verde"],
    "EGY": ["Egypt, Arab Rep."],
    "FSM": ["Micronesia", "Micronesia, Fed. Sts."],
    "HKG": [
        "Hong Kong SAR",
        "Hong Kong SAR, China",
        "Hong Kong Special Administrative Region, People's Republic of China",
    ],
    "IRN": ["Iran, Islamic Rep."],
    "KOR": ["Korea", "Korea, Rep."],
    "LAO": ["Lao P.D.R."],
    "MAC": [
        "Macao SAR",
        "Macao SAR, China",
        "Macao Special Administrative Region, People's Republic of China",
    ],
    "MKD": ["FYR Macedonia"],
    "PSE": ["West Bank and Gaza"],
    "RUS": ["Russia"],
    "SWZ": ["Swaziland"],
    "TUR": ["Turkey"],
    "TWN": ["Taiwan, China"],
    "VEN": ["Venezuela, RB"],
    "XKX": ["Kosovo", "Kosovo, Republic of"],
    "YEM": ["Yemen, Rep."],
}


class Country:
    """`seen` says whether any row was this country's."""

    def __init__(self, code: str) -> None:
        listed = pycountry.countries.get(alpha_2=code) if len(code) == 2 else None
        self.code = _standard(listed.alpha_3 if listed else code)
        listed = pycountry.countries.get(alpha_3=self.code)
        official = (getattr(listed, key, "") for key in ("name", "official_name", "common_name"))
        names = (*official, *_OTHER_NAMES.get(self.code, ()))
        self._names = {_words(name) for name in names if name}
        self.seen = False

    def is_in(self, code: str, name: str) -> bool:
        """A row's code decides. Its name counts only if it has none."""
        if len(code) == 3 and code.isalpha():
            found = _standard(code) == self.code
        else:
            found = _words(name) in self._names or _standard(name) == self.code
        self.seen |= found
        return found


def _standard(code: str) -> str:
    code = unicodedata.normalize("NFKC", code).upper()
    return _OTHER_CODES.get(code, code)


@lru_cache(maxsize=1024)
def _words(name: str) -> frozenset[str]:
    """ "Armenia, Republic of" and "Republic of Armenia" have the same words."""
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    words = re.findall(r"[a-z]+", re.sub(r"[.']", "", plain))
    return frozenset("saint" if word == "st" else word for word in words) - {"the", "of", "and"}
