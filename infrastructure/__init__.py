"""The event store, read models, migrations, file formats, mail and webhooks."""
