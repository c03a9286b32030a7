// The events of all runs, as marks on the time line and as a list of buttons. The time line also
// shows when the selected walker is present.

const eventKinds = {
    closest: {symbol: '◆', title: event => `Closest approach, ${withUnit(event.distance, 'm')}`},
    first: {symbol: '▷', title: () => 'First arrival'},
    last: {symbol: '▶', title: () => 'Last arrival'},
    exit: {symbol: '■', title: event => `Last out by ${event.exit}`},
    stuck: {symbol: '✕', title: () => 'Stuck from here on'}
};

const events = panels.flatMap(panel => panel.run.events.map(event => ({...event, panel})))
                   .sort((one, other) => one.time - other.time);

const timeLinePercent = time => 100 * Math.min(time, end) / (end || 1);

// A walker leaves the frames when it arrives, so the clock goes to its last frame.
function showEvent({kind, time, ids, places, panel}) {
    const walker = ids.map(id => panel.byId.get(id)).find(Boolean);
    goTo(walker && kind !== 'closest' ? walker.nearestTime(time) : time);
    select(walker, panel);
    const place =
        places ? {x: places[0][0], y: places[0][1]} : walker?.at(panel.timeAt(state.time));
    if (place) bringIntoSight(place, panel);
}

// Events may share a time, so the steps go on from the last one shown while the clock stays there.
let lastStep = null;

function stepEvent(direction) {
    const index = lastStep?.time === state.time ?
        lastStep.index + direction :
        direction > 0 ?
        events.findIndex(event => event.time >= state.time) :
        events.findLastIndex(event => event.time <= state.time || state.time === end);
    if (!events[index]) return;
    showEvent(events[index]);
    lastStep = {index, time: state.time};
}

function listEvents() {
    element('event-section').hidden = events.length === 0;
    for (const event of events) {
        const {symbol, title} = eventKinds[event.kind];
        const who = `${event.ids.length > 1 ? 'walkers' : 'walker'} ${event.ids.join(' and ')}`;
        const model = panels.length > 1 ? `, ${event.panel.run.name}` : '';
        const remark = `${timeText(event.time, event.panel)}, ${who}${model}`;
        const sign = {className: `sign ${event.kind}`, textContent: symbol, ariaHidden: true};
        const onclick = () => showEvent(event);
        const mark = addElement(
            element('marks'), 'span', {...sign, onclick, title: `${title(event)}: ${remark}`});
        mark.style.left = `${timeLinePercent(event.time)}%`;
        const button = addElement(element('events'), 'button', {onclick});
        addElement(button, 'span', sign);
        addElement(
            addElement(button, 'span', {textContent: title(event)}), 'small',
            {textContent: remark});
    }
}

let presenceShownOf = null;

function showPresence() {
    const walker = state.selected;
    if (walker === presenceShownOf) return;
    presenceShownOf = walker;
    element('presence').replaceChildren();
    for (const piece of walker?.pieces ?? []) {
        const [from, until] = piece.map(row => timeLinePercent(walker.t[row]));
        Object.assign(
            addElement(element('presence'), 'span').style,
            {left: `${from}%`, width: `${until - from}%`});
    }
}
