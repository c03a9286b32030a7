// The panels, and the state that they share: the clock, the view and the selection.

const element = id => document.getElementById(id);
const data = JSON.parse(element('data').textContent);
const panels = data.panels.map(run => new Panel(run, element('panels')));
const end = Math.max(...panels.map(panel => panel.end));
const state = {
    time: 0,
    playing: false,
    view: null,
    panel: panels[0],  // the one last used, which the details describe
    selected: null,    // a walker of that panel
    following: false,
    pointer: null,  // the last event of a mouse that rests on a panel, and that panel
    drawnAt: null,  // ms, while playing
    requested: false
};

// Every change goes through here, and is drawn in the browser's next frame.
function change(parts) {
    Object.assign(state, parts);
    if (!state.requested) requestAnimationFrame(draw);
    state.requested = true;
}

// Leaves text that is already there, which spares the browser a new layout.
function setText(node, text) {
    if (node.textContent !== text) node.textContent = text;
}

// Adds an element. Its content is always text, and never markup.
function addElement(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function goTo(time) {
    change({time: Math.min(Math.max(time, 0), end), playing: false});
}

function select(walker, panel = state.panel) {
    element('find').value = element('answer').textContent = '';
    change({selected: walker ?? null, panel, following: state.following && Boolean(walker)});
}

// The selected walker as a panel has it. The models of a comparison have the same walkers, but a
// recording beside them has others.
function selectedIn(panel) {
    const isAlike = panel.run.recorded === state.panel.run.recorded;
    return isAlike ? panel.byId.get(state.selected?.id) : undefined;
}

// Selects a walker, and moves the clock and the view if it could not be seen otherwise.
function reveal(walker, panel = state.panel) {
    select(walker, panel);
    if (!walker.at(panel.timeAt(state.time))) goTo(walker.nearestTime(state.time));
    bringIntoSight(walker.at(panel.timeAt(state.time)), panel);
}

function findWalker(id) {
    const panel = [state.panel, ...panels].find(each => each.byId.has(id));
    if (panel) return reveal(panel.byId.get(id), panel);
    const isThinned = state.panel.run.walkerStride > 1;
    element('answer').textContent =
        isThinned ? `${id} is not among the walkers shown.` : `There is no walker ${id}.`;
}

// Selects the next or the previous of the present walkers, in the order of the tables.
function selectNext(direction) {
    const {present, walkers} = state.panel;
    const ordered = direction > 0 ? present : [...present].reverse();
    const index = walkers.indexOf(state.selected);
    const beyond =
        new Set(direction > 0 ? walkers.slice(index + 1) : walkers.slice(0, Math.max(index, 0)));
    const next = ordered.find(one => beyond.has(one.walker)) ?? ordered[0];
    if (next) reveal(next.walker);
}
