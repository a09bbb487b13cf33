"""Who a report is for, and who stands behind it."""

from typing import Annotated

from hydrodesk.model.base import Model, spec


class TitleBlock(Model):
    client: Annotated[str, spec("Client", "For the report's title block.", max_length=200)] = ""
    number: Annotated[str, spec("Project number", "For the report's title block.", max_length=200)] = ""
    revision: Annotated[str, spec("Revision", "For the report's title block.", max_length=200)] = ""
    prepared_by: Annotated[str, spec("Prepared by", "For the report's title block.", max_length=200)] = ""
    checked_by: Annotated[str, spec("Checked by", "For the report's title block.", max_length=200)] = ""
