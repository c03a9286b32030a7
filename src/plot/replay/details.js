// The figures of the selected walker, and the tip beside the mouse. Each figure is that of a stored
// row, and never interpolated, so that it can be found in the tables.

const withUnit = (value, unit) => isNaN(value) ? 'none' : `${value.toFixed(2)} ${unit}`;

// A recording's clock starts at its first frame, but its tables keep the file's times.
function timeText(time, {run}) {
    const start = Number(run.startTime);
    return withUnit(time, 's') + (start ? ` (t = ${(start + time).toFixed(2)})` : '');
}

function absenceOf(walker, {time, run}) {
    if (time < walker.t[0]) return 'not yet';
    if (time < walker.t.at(-1)) return 'not recorded now';
    return run.recorded || isNaN(walker.arrivalTime) ? 'no longer' : 'has arrived';
}

// Pairs of a name and a value.
function figuresOf(walker, panel) {
    const {row} = walker.at(panel.time) ?? {};
    const figures = [];
    if (row === undefined) {
        figures.push(['Present', absenceOf(walker, panel)]);
    } else {
        const {x, y} = panel.absolute({x: walker.x[row], y: walker.y[row]});
        figures.push(
            ['Frame at', timeText(walker.t[row], panel)],
            ['Position', `${x.toFixed(2)}, ${y.toFixed(2)} m`],
            ['Speed', withUnit(walker.speed[row], 'm/s')],
            ['Nearest centre', withUnit(walker.nearestIn(row, panel.walkers), 'm')]);
    }
    const facts = [
        ['Preferred speed', walker.preferredSpeed, 'm/s'], ['Radius', walker.radius, 'm'],
        ['Whole path', walker.pathLength, 'm'], ['Arrives at', walker.arrivalTime, 's']
    ];
    for (const [name, value, unit] of facts)
        if (!isNaN(value)) figures.push([name, withUnit(value, unit)]);
    return figures;
}

function showDetails() {
    const {selected, panel} = state;
    const list = element('figures');
    const texts = selected ? figuresOf(selected, panel).flat() : [];
    const place = panels.length > 1 ? ` in ${panel.run.name}` : '';
    setText(element('name'), selected ? `Walker ${selected.id}${place}` : 'No walker selected');
    element('hint').hidden = Boolean(selected);
    element('follow').disabled = element('clear').disabled = !selected;
    element('follow').ariaPressed = state.following;
    while (list.children.length > texts.length) list.lastChild.remove();
    texts.forEach(
        (text, k) => setText(list.children[k] ?? addElement(list, k % 2 ? 'dd' : 'dt'), text));
}

// `pointed` is the present walker under the mouse, if there is one.
function showTip(pointed) {
    const tip = element('tip');
    const offset = 14;
    tip.hidden = !pointed;
    for (const {canvas} of panels) canvas.style.cursor = pointed ? 'pointer' : '';
    if (!pointed) return;
    const {clientX, clientY} = state.pointer.event;
    const speed = pointed.walker.speed[pointed.row];
    setText(tip, `Walker ${pointed.walker.id}${isNaN(speed) ? '' : `, ${withUnit(speed, 'm/s')}`}`);
    tip.style.left = `${Math.min(clientX + offset, innerWidth - tip.offsetWidth)}px`;
    tip.style.top = `${Math.min(clientY + offset, innerHeight - tip.offsetHeight)}px`;
}
