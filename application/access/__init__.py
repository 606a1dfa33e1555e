"""Who may do and see what: permissions, the read policy, users and sign-in."""
