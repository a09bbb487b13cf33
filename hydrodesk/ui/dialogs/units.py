"""Choosing the unit of each quantity."""

from PySide6.QtWidgets import QGridLayout, QWidget

from hydrodesk.model.quantities import QUANTITIES
from hydrodesk.model.units import Units
from hydrodesk.ui.dialogs.base import EditDialog
from hydrodesk.ui.preferences import Preferences
from hydrodesk.ui.widgets import Choice, column, label


class UnitsDialog(EditDialog):
    def __init__(self, parent: QWidget, preferences: Preferences, units: Units) -> None:
        super().__init__(parent, "Units")
        self._preferences, self._units = preferences, units
        self.choices: dict[str, Choice] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        offered = [quantity for quantity in QUANTITIES.values() if len(quantity.units) > 1]
        for number, quantity in enumerate(offered):
            side, line = divmod(number, (len(offered) + 2) // 3)
            self.choices[quantity.key] = choice = Choice(name=quantity.label)
            choice.offer([(unit, unit) for unit in quantity.units], units.unit(quantity))
            grid.addWidget(label(quantity.label), line, 2 * side)
            grid.addWidget(choice, line, 2 * side + 1)
        self.set_body(
            column(label("Units change only what is shown. Any field takes any unit that you type.", "muted"), grid)
        )

    def apply(self) -> None:
        usual = Units(self._units.system, for_plant=self._units.for_plant)
        chosen = {key: choice.value for key, choice in self.choices.items()}
        self._preferences.set(
            unit_overrides={k: unit for k, unit in chosen.items() if unit != usual.unit(QUANTITIES[k])}
        )
