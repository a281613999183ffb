"""Whether the mesh and the modes are enough for a verdict to rest on."""

import math
from collections.abc import Iterator

import numpy as np

from tracker.assess.enclosure.response import Response
from tracker.assess.enclosure.structure import Enclosure
from tracker.assess.vibration.cautions import STRONGER_ABOVE, is_stronger_above, large_deflection
from tracker.assess.vibration.spectrum import Spectrum
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note

_SETTLED_MESH, _SETTLED_MODES = 1.25, 1.05  # times the life
_USUAL_POWER = 6  # of an S–N curve, by which a stress is judged where there is none


def unsettled(box: Enclosure, coarse: Response, fewer: Response, even: Response, fine: Response) -> Iterator[Caution]:
    if _mesh_error(box, coarse, even, fine) > math.log(_SETTLED_MESH):
        yield Caution("The result has not converged with the mesh. Give a smaller element_size.")
    if _change(fewer, even) > math.log(_SETTLED_MODES if even.least_life else _SETTLED_MESH):
        yield Caution("The result has not converged with the number of modes. Give more modes.")


def unresolved(box: Enclosure, fine: Response) -> Iterator[Caution]:
    """An element that is longer than a patch spreads its force too far, wherever the worst place seems to be."""
    for patch in box.patches:
        nodes = fine.mesh.nodes[fine.mesh.shares(patch)[0]]
        steps = [np.diff(np.unique(along)).max(initial=0) for along in nodes.T]
        if max(steps) > 0.51 * patch.side:
            yield Caution(
                "The mesh has no room to follow the patches of so many points, so the stress at them may be much too "
                "low. Give each its real patch, or join some."
            )
            return


def nonlinear(box: Enclosure, fine: Response) -> Iterator[Caution]:
    return large_deflection(max(fine.deflection[name] / box.thickness[name] for name in box.thickness))


def uncovered(response: Response, spectrum: Spectrum) -> Iterator[Note]:
    if response.frequencies[-1] < spectrum.band[1]:
        yield Note(
            "The modes reach {reached} Hz and the spectrum {top} Hz, so the resonances between are left out.",
            reached=format_number(float(response.frequencies[-1])),
            top=format_number(spectrum.band[1]),
        )
        if is_stronger_above(spectrum, response.frequencies):
            yield STRONGER_ABOVE


def _mesh_error(box: Enclosure, coarse: Response, even: Response, fine: Response) -> float:
    """In the logarithm of the life. It goes as the square of the element size, so a third of a halving remains."""
    halving, refining = _change(coarse, even), _change(even, fine)
    at_a_patch = any(all(patch.reaches(one.worst[1]) for one in (even, fine)) for patch in box.patches)
    if not (at_a_patch and refining < halving):
        return max(refining, halving / 3)
    # The error at a patch is local, and refining has removed most of it. The deflection shows that of the whole.
    whole = abs(math.log(max(even.deflection.values()) / max(coarse.deflection.values())))
    return (refining + _USUAL_POWER * whole) / 3


def _change(before: Response, after: Response) -> float:
    """In the logarithm of the life."""
    if before.least_life and after.least_life:
        return abs(math.log(after.least_life / before.least_life))
    return _USUAL_POWER * abs(math.log(after.most_stress / before.most_stress))
