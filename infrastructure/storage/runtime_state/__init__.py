"""Tables that are no part of the record, such as sign-ins and delivery positions."""
