// The player: it runs the clock, draws each frame, and connects the controls.

const longestTick = 0.25;  // s, the most real time that one drawing advances the clock by

function draw(now) {
    if (state.playing) {
        // A hidden page gets no frames, and should not jump ahead when it is seen again.
        const seconds = Math.min((now - (state.drawnAt ?? now)) / 1000, longestTick);
        state.time = Math.min(end, state.time + seconds * element('speed').value);
        state.playing = state.time < end;
    }
    state.drawnAt = state.playing ? now : null;
    const followed = state.following && state.selected?.at(state.panel.timeAt(state.time));
    if (followed) centreOn(followed, state.panel);
    const shown = {
        trails: Number(element('trails').value),
        densities: element('densities').checked,
        plans: element('plans').checked
    };
    for (const panel of panels) panel.setView(state.view);
    for (const panel of panels) panel.setTime(state.time);
    const pointed = panels.map(pointedIn).find(Boolean);
    for (const panel of panels)
        panel.draw({...shown, selected: selectedIn(panel), pointed: pointed?.walker});
    setText(element('play'), state.playing ? 'Pause' : 'Play');
    setText(element('clock'), `${state.time.toFixed(2)} / ${end.toFixed(2)} s`);
    element('scrub').value = state.time;
    element('scrub').ariaValueText = withUnit(state.time, 's');
    showDetails();
    showPresence();
    showDensityKey();
    showTip(pointed);
    state.requested = false;
    if (state.playing) change({});
}

function togglePlay() {
    change({playing: !state.playing, time: state.time < end ? state.time : 0});
}

function stepFrame(direction) {
    const {times} = panels.find(panel => panel.end === end);
    const before = lastUpTo(times, state.time + direction * timeTolerance);
    goTo(times[direction > 0 ? before + 1 : before] ?? end);
}

function listenToControls() {
    const clicks = {
        play: togglePlay,
        closer: () => zoom(zoomStep),
        further: () => zoom(1 / zoomStep),
        fit,
        follow: toggleFollowing,
        previous: () => selectNext(-1),
        next: () => selectNext(1),
        clear: () => select(null)
    };
    for (const [id, action] of Object.entries(clicks)) element(id).onclick = action;
    for (const id of ['trails', 'densities', 'plans']) element(id).onchange = () => change({});
    element('scrub').oninput = event => goTo(Number(event.target.value));
}

// replay.html#t=1.5&walker=7 opens at that time, paused, and with that walker selected.
function start() {
    const fragment = new URLSearchParams(location.hash.slice(1));
    const opening = parseFloat(fragment.get('t'));
    change({playing: !matchMedia('(prefers-reduced-motion)').matches});
    if (!isNaN(opening)) goTo(opening);
    if (fragment.has('walker')) findWalker(fragment.get('walker'));
}

document.title = document.querySelector('h1').textContent = data.title;
element('scrub').max = end;
element('trails').value = data.panels.some(run => run.crowd) ? '1' : 'Infinity';
for (const speed of [0.1, 0.25, 0.5, 1, 2, 4, 10, 30, 100])
    element('speed').add(new Option(`${speed}×`, speed, false, speed === (end < 2 ? 0.25 : 1)));
listEvents();
fillKey();
listenToControls();
listenToKeys();
panels.forEach(listenToPointers);
new ResizeObserver(arrange).observe(element('panels'));
fit();
start();
