"""How refusals and traces cite where a rule comes from. The manual gives the full titles."""

ACRA_ISSUE = "ACRA Issue Methodology"
ACRA_IFI = "ACRA IFI Methodology"
RAEX_SOVEREIGN = "RAEX Sovereign Methodology"
RAEX_CORPORATE = "RAEX Corporate Proposal"
LIFECYCLE = "ratingbook's rules on rating actions"
RECORD = "ratingbook's rules on the record"
