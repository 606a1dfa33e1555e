"""The console's sessions. They are no part of the record."""

from sqlalchemy import Connection


class SqlSessionRecords:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
