"""How refusals and traces cite the documents that the rules come from."""

ACRA_ISSUE = "ACRA, Methodology for Individual Issues of Financial Instruments (2021)"
ACRA_IFI = "ACRA, Methodology for International Financial Institutions"
RAEX_SOVEREIGN = "RAEX, Methodology for Sovereign Government Credit Ratings (2022)"
LIFECYCLE = "ratingbook's rules on rating actions"
RECORD = "ratingbook's rules on the record"
