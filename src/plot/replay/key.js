// The key: it lists only the symbols that these runs have, and gives the scale of the densities.

const ownersOf = ({walkers, populations}) => [...populations, ...walkers];
const hasDensities = owner => owner?.densities.length > 0;

function fillKey() {
    const some = test => panels.some(test);
    const has = {
        walls: some(({run}) => run.room.walls.length + run.room.blocks.length > 0),
        targets: some(({run}) => run.room.targets.length > 0),
        exits: some(({run}) => run.room.exits.length > 0),
        goals: some(({walkers}) => walkers.some(walker => walker.goal)),
        groups: some(({run}) => run.crowd && !run.recorded),
        headings: some(({run}) => run.crowd && run.recorded),
        closest: some(panel => panel.closest),
        plans: some(({run}) => run.plans),
        densities: some(panel => ownersOf(panel).some(hasDensities))
    };
    for (const node of document.querySelectorAll('[data-needs]'))
        node.hidden = !has[node.dataset.needs];
}

let densityShownOf = null;

// Each walker's density has a scale of its own. The key has that of the walker last selected, and
// at the start that of the first. The populations of a crowd share one. Along the bar the shade
// grows evenly, and so the density as a square.
function showDensityKey() {
    if (element('density-key').hidden || densityShownOf && !hasDensities(state.selected)) return;
    const walker = [state.selected, ...panels.flatMap(ownersOf)].find(hasDensities);
    if (walker === densityShownOf) return;
    densityShownOf = walker;
    const {darkest} = walker.densities[0];
    const faint = 100 * faintShades / (shades + faintShades);
    element('density-of').textContent =
        walker.id ? `probability density of walker ${walker.id}` : 'density of the crowd';
    element('density-bar').style.background =
        `linear-gradient(to right, rgba(${walker.colour}, 0) ${faint}%, rgba(${walker.colour}, ${
            opacityPerShade * shades / 255})), #fff`;
    element('density-ticks').replaceChildren();
    for (const fraction of [0, 0.25, 1])
        addElement(
            element('density-ticks'), 'span',
            {textContent: Number((fraction * darkest).toPrecision(2))});
}
