"""Positions for nodes that have none: flow from left to right, with a row for each branch."""

import collections

from hydrodesk.model.design import Design

_COLUMN, _ROW = 160.0, 140.0


def laid_out(design: Design) -> Design:
    """Nodes that have a position keep it, and the others are set out below them."""
    waiting = {node.id: node for node in design.nodes if node.position is None}
    if not waiting:
        return design
    lowest = max((node.position[1] for node in design.nodes if node.position), default=-_ROW)
    row = int(lowest // _ROW)
    fed = {link.to_node for link in design.links}
    placed = []
    for root in sorted(waiting, key=lambda id: id in fed):
        if root not in waiting:
            continue
        children: dict[str, list[str]] = {root: []}
        queue = collections.deque([root])
        while queue:
            parent = queue.popleft()
            for link in sorted(design.links_at(parent), key=lambda link: link.from_node != parent):
                other = link.to_node if link.from_node == parent else link.from_node
                if other in waiting and other not in children:
                    children[parent].append(other)
                    children[other] = []
                    queue.append(other)
        stack = [(root, 0, True)]
        while stack:
            id, column, new_row = stack.pop()
            row += new_row
            placed.append(waiting.pop(id).replace(position=(column * _COLUMN, row * _ROW)))
            stack += [(child, column + 1, number > 0) for number, child in enumerate(children[id])][::-1]
    return design.with_elements(*placed)
