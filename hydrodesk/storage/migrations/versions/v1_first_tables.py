"""The project's settings, and a table each for curves, nodes, links and notes."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table("project", sa.Column("key", sa.Text, primary_key=True), sa.Column("value", sa.Text, nullable=False))
    ends = [sa.Column(end, sa.Text, sa.ForeignKey("nodes.id"), nullable=False) for end in ("from_node", "to_node")]
    for name, columns in {
        "pump_curves": [],
        "nodes": [sa.Column("kind", sa.Text, nullable=False)],
        "links": [sa.Column("kind", sa.Text, nullable=False), *ends],
        "notes": [],
    }.items():
        op.create_table(
            name,
            sa.Column("number", sa.Integer, primary_key=True),
            sa.Column("id", sa.Text, nullable=False, unique=True),
            *columns,
            sa.Column("fields", sa.JSON, nullable=False),
        )
