"""What the reports read."""

from sqlalchemy import Connection


class SqlReportQueries:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
