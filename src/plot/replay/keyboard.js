// The keys. The list in page.html tells the user about them.

const panStep = 60;  // pixels

function selectInMiddle() {
    const {panel, view} = state;
    const middle = {x: view.x - panel.origin[0], y: view.y - panel.origin[1]};
    select(panel.walkerNear(middle, Infinity)?.walker);
}

const keys = {
    ' ': () => togglePlay(),
    'ArrowLeft': ({shiftKey}) => shiftKey ? pan(-panStep, 0) : stepFrame(-1),
    'ArrowRight': ({shiftKey}) => shiftKey ? pan(panStep, 0) : stepFrame(1),
    'ArrowUp': () => pan(0, -panStep),
    'ArrowDown': () => pan(0, panStep),
    'w': () => pan(0, -panStep),
    'a': () => pan(-panStep, 0),
    's': () => pan(0, panStep),
    'd': () => pan(panStep, 0),
    'Home': () => goTo(0),
    'End': () => goTo(end),
    '+': () => zoom(zoomStep),
    '=': () => zoom(zoomStep),
    '-': () => zoom(1 / zoomStep),
    '0': fit,
    'n': ({shiftKey}) => selectNext(shiftKey ? -1 : 1),
    'e': ({shiftKey}) => stepEvent(shiftKey ? -1 : 1),
    'Enter': selectInMiddle,
    '/': () => element('find').focus(),
    'f': toggleFollowing,
    'Escape': () => select(null),
    'p': () => element('plan-choice').hidden || element('plans').click()
};

// Whether the element that has the focus uses this key itself.
function isTaken({key, target}) {
    if (target.matches('select, #find')) return true;
    return (key === ' ' || key === 'Enter') && target.matches('button, summary, [type=checkbox]');
}

function listenToKeys() {
    document.onkeydown = event => {
        const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key];
        if (!action || event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
        event.preventDefault();
        action(event);
    };
    // No form is used, since a sandboxed frame would block it.
    element('find').onkeydown = event => {
        const id = event.target.value.trim();
        if (event.key !== 'Escape' && (event.key !== 'Enter' || !id)) return;
        event.stopPropagation();
        if (event.key === 'Enter') findWalker(id);
        if (event.key === 'Escape' || !event.target.value) state.panel.canvas.focus();
    };
    for (const panel of panels)
        panel.canvas.onfocus = () => change({selected: selectedIn(panel) ?? null, panel});
}
