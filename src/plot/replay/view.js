// Moves and zooms the view, and lays out the panels.

const leastZoom = 0.1;
const mostZoom = 1e4;
const zoomStep = 1.5;      // of a key or a button
const captionHeight = 30;  // pixels

function fit() {
    const [low, high] = panels[0].run.range;
    const middle = panels[0].absolute({x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2});
    change({view: {...middle, zoom: 1}, following: false});
}

// Zooms about a position, which stays where it is on the screen.
function zoom(factor, place = state.view) {
    const {view} = state;
    const next = Math.min(Math.max(view.zoom * factor, leastZoom), mostZoom);
    const [x, y] =
        ['x', 'y'].map(axis => place[axis] + (view[axis] - place[axis]) * view.zoom / next);
    change({view: {x, y, zoom: next}});
}

function zoomAtPointer(factor, pointer, panel) {
    panel.setView(state.view);
    zoom(factor, panel.absolute(panel.placeOf(pointer)));
}

// Moves the view by so many pixels to the right and down. That ends any following.
function pan(right, down, panel = state.panel) {
    const {x, y, zoom} = state.view;
    panel.setView(state.view);
    change({
        view: {x: x + right / panel.scale, y: y + panel.up * down / panel.scale, zoom},
        following: false
    });
}

function centreOn(place, panel) {
    state.view = {...panel.absolute(place), zoom: state.view.zoom};
}

function bringIntoSight(place, panel) {
    panel.setView(state.view);
    if (!panel.isInSight(place.x, place.y, 0)) centreOn(place, panel);
}

function toggleFollowing() {
    change({following: !state.following && Boolean(state.selected)});
}

// Chooses the number of columns that makes the panels' maps largest.
function arrange() {
    const grid = element('panels');
    const [low, high] = panels[0].run.range;
    const rows = columns => Math.ceil(panels.length / columns);
    const scale = columns => Math.min(
        grid.clientWidth / columns / (high[0] - low[0]),
        (grid.clientHeight / rows(columns) - captionHeight) / (high[1] - low[1]));
    const best =
        panels.map((_, k) => k + 1).reduce((one, other) => scale(other) > scale(one) ? other : one);
    grid.style.gridTemplate =
        `repeat(${rows(best)}, minmax(0, 1fr)) / repeat(${best}, minmax(0, 1fr))`;
    change({});
}
