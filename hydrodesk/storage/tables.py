"""The tables of a project file. What identifies and joins elements has columns; the other fields are JSON, so that
a field is declared only on the model."""

from sqlalchemy import JSON, Column, ForeignKey, Integer, MetaData, Table, Text

metadata = MetaData()

project = Table(
    "project",
    metadata,
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),
)


def _collection(name: str, *columns: Column[str]) -> Table:
    return Table(
        name,
        metadata,
        Column("number", Integer, primary_key=True),
        Column("id", Text, nullable=False, unique=True),
        *columns,
        Column("fields", JSON, nullable=False),
    )


COLLECTIONS = (
    _collection("pump_curves"),
    _collection("nodes", Column("kind", Text, nullable=False)),
    _collection(
        "links",
        Column("kind", Text, nullable=False),
        Column("from_node", Text, ForeignKey("nodes.id"), nullable=False),
        Column("to_node", Text, ForeignKey("nodes.id"), nullable=False),
    ),
    _collection("notes"),
    _collection("scenarios"),
    _collection("turbine_hills"),
    _collection("surge_cases"),
    _collection("patterns"),
    _collection("worksheets"),
)
