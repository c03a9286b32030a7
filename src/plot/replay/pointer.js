// The mouse and the fingers on a map: a click or a tap selects, a drag pans, and the wheel or a
// pinch zooms.

const pixelsPerDoubling = 400;  // of the wheel
const pixelsPerLine = 30;       // for a wheel that counts in lines
const trackpadGain = 4;         // a trackpad sends its pinch as small turns of the wheel, with Ctrl

// In pixels, how far from a body a press may be, and how far it may move and still select. A
// finger's reach makes the smallest body a target of 44 pixels.
const mouse = {
    reach: 6,
    slack: 4
};
const finger = {
    reach: 22,
    slack: 10
};

const distanceOf = (one, other) =>
    Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);

function pointedIn(panel) {
    if (state.pointer?.panel !== panel) return undefined;
    return panel.walkerNear(panel.placeOf(state.pointer.event), mouse.reach);
}

// One finger has moved while the other stayed. The map keeps under both, as far as it can without
// turning: it zooms about their middle, and moves with that.
function pinch(from, to, other, panel) {
    const middle = {
        clientX: (from.clientX + other.clientX) / 2,
        clientY: (from.clientY + other.clientY) / 2
    };
    zoomAtPointer(
        Math.max(distanceOf(to, other), 1) / Math.max(distanceOf(from, other), 1), middle, panel);
    if (!state.following)
        pan((from.clientX - to.clientX) / 2, (from.clientY - to.clientY) / 2, panel);
}

function listenToPointers(panel) {
    const {canvas} = panel;
    const pressed = new Map();  // by pointer, the last of its events that the view has followed
    let isTap = false;
    const deviceOf = event => event.pointerType === 'touch' ? finger : mouse;
    canvas.onpointerdown = event => {
        if (event.button !== 0) return;
        canvas.setPointerCapture(event.pointerId);
        pressed.set(event.pointerId, event);
        isTap = pressed.size === 1;
    };
    canvas.onpointermove = event => {
        const from = pressed.get(event.pointerId);
        if (!from) return change({pointer: {event, panel}});
        isTap &&= distanceOf(from, event) <= deviceOf(event).slack;
        if (isTap) return;
        const others = [...pressed.values()].filter(each => each !== from);
        if (others.length === 0)
            pan(from.clientX - event.clientX, from.clientY - event.clientY, panel);
        else if (others.length === 1)
            pinch(from, event, others[0], panel);
        pressed.set(event.pointerId, event);
        change({pointer: null});
    };
    canvas.onpointerup = event => {
        if (pressed.delete(event.pointerId) && isTap)
            select(panel.walkerNear(panel.placeOf(event), deviceOf(event).reach)?.walker, panel);
    };
    // Chromium would take a quick drag for a fling, and the next tap for the wish to stop that.
    canvas.addEventListener(
        'touchmove', event => isTap || event.preventDefault(), {passive: false});
    canvas.onpointercancel = event => pressed.delete(event.pointerId);
    canvas.onpointerleave = () => change({pointer: null});
    canvas.ondblclick = () => state.selected ? change({following: true}) : fit();
    canvas.onwheel = event => {
        event.preventDefault();
        const pixels = event.deltaY * (event.ctrlKey ? trackpadGain : 1) *
            (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : pixelsPerLine);
        zoomAtPointer(2 ** (-pixels / pixelsPerDoubling), event, panel);
    };
}
