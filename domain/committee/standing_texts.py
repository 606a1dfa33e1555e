"""The sentences that releases repeat. They are our own, and an agency's policy can replace each."""

STANDING_TEXTS = {
    "opinion": (
        "A credit rating is an opinion on creditworthiness. It is not a recommendation to buy, "
        "sell or hold any instrument."
    ),
    "default_definition": (
        "A default is a failure to pay interest or principal in full by the end of any grace "
        "period, a restructuring on terms that leave creditors worse off, or a declared inability "
        "to pay. Where the methodology defines default, its definition applies."
    ),
    "default_rates": (
        "The European Securities and Markets Authority (ESMA) publishes the historical default "
        "rates of registered agencies in its central repository, CEREP, at www.esma.europa.eu. "
        "A default rate is the share of the ratings in a category that defaulted within a period. "
        "It describes the past, and does not predict the default of any one entity."
    ),
    "methodology_location": "The agency publishes each methodology in full on its website.",
    "assumptions": (
        "The methodology assumes that an obligor's financial record, its obligations and the "
        "support that it can expect indicate its future ability and willingness to pay. It "
        "combines quantitative inputs with the judgement of a rating committee."
    ),
    "limitations": (
        "The rating addresses credit risk alone. It does not address market prices, liquidity, "
        "exchange rates, taxes or the suitability of an investment. It can be changed or "
        "withdrawn at any time."
    ),
    "data_reliability": (
        "The agency relies on the information that it receives, and does not audit it. The "
        "assessment of that information in this form states any limits on its history or on "
        "access to documents."
    ),
    "due_diligence": "No due diligence services of a third party were used.",
    "servicer_reports": "No servicer or remittance reports were used.",
    "volatility": (
        "Ratings in lower categories tend to change more often, and by more notches, than those "
        "in higher ones."
    ),
    "performance": (
        "The agency's default and transition statistics show how each category has performed. A "
        "rating ranks credit risk, and states no probability of default or expected loss."
    ),
    "representations": "The rating is not assigned to an asset-backed security.",
    "certifications": "The agency received no Form ABS Due Diligence-15E for this action.",
    "attestation": (
        "I have responsibility for this rating action. To the best of my knowledge, no other "
        "business activity influenced any part of the credit rating; the rating rests solely on "
        "the merits of the obligor, security or money market instrument that is rated; and it is "
        "an independent evaluation of its credit risk."
    ),
    "meaning_aaa": "The highest creditworthiness on this scale.",
    "meaning_aa": "Very high creditworthiness, only slightly below the highest.",
    "meaning_a": "High creditworthiness, with some sensitivity to adverse conditions.",
    "meaning_bbb": "Adequate creditworthiness, which adverse conditions are more likely to weaken.",
    "meaning_bb": "Moderately low creditworthiness, with high sensitivity to adverse conditions.",
    "meaning_b": "Low creditworthiness: obligations are being met, with little margin of safety.",
    "meaning_ccc": "Very low creditworthiness: payment depends on favourable conditions.",
    "meaning_cc": "Default is likely.",
    "meaning_c": "Default is imminent, or all but unavoidable.",
    "meaning_default": "In default on some or all obligations.",
}
