// A panel shows one run on one canvas, under its caption. A view gives the centre, in metres, and
// the zoom, which is 1 when the whole run fits.

function thinningNote(subject, {walkerStride, frameStride}) {
    const parts = [['walker', walkerStride], ['frame', frameStride]]
                      .filter(([, stride]) => stride > 1)
                      .map(([what, stride]) => `one ${what} in ${stride}`);
    return parts.length ? `${subject} to ${parts.join(' and ')}.` : '';
}

class Panel {
    constructor(run, parent) {
        const figure = document.getElementById('panel').content.firstElementChild.cloneNode(true);
        const name = run.name + (run.status && `: ${run.status}`);
        figure.querySelector('b').textContent = name;
        figure.querySelector('.thinned').textContent = [
            thinningNote('Thinned', run), thinningNote('Plans thinned', run.plans ?? {})
        ].join(' ').trim();
        figure.querySelector('.wallless').hidden = !run.recorded || run.room.walls.length > 0;
        parent.append(figure);
        this.run = run;
        this.origin = run.origin.map(Number);
        this.caption = figure.querySelector('.present');
        this.canvas = figure.querySelector('canvas');
        this.canvas.ariaLabel = `Map of ${name}`;
        this.context = this.canvas.getContext('2d', {alpha: false});
        this.times = decodeSeries(run.times, 1)[0].map(microseconds => microseconds / 1e6);
        this.end = this.times.at(-1) ?? 0;
        this.walkers = decodeWalkers(run, this.times);
        this.populations =
            run.populations.map(({rgb, densities}) => ({colour: colourOf(rgb), densities}));
        this.byId = new Map(this.walkers.map(walker => [walker.id, walker]));
        this.longestId =
            this.walkers.reduce((long, {id}) => id.length > long.length ? id : long, '');
        this.closest = run.events.find(event => event.kind === 'closest');
        this.paths = roomPaths(run.room);
        this.up = run.downwards ? 1 : -1;
        this.present = [];
    }

    // A run that has ended keeps its last frame.
    timeAt(clock) {
        return Math.min(clock, this.end);
    }

    // Sets `scale` in CSS pixels per metre, and the pixel of the run's origin.
    setView(view) {
        const [low, high] = this.run.range;
        const width = this.width = Math.max(1, this.canvas.clientWidth);
        const height = this.height = Math.max(1, this.canvas.clientHeight);
        this.scale = view.zoom * Math.min(width / (high[0] - low[0]), height / (high[1] - low[1]));
        this.left = width / 2 - this.scale * (view.x - this.origin[0]);
        this.top = height / 2 - this.up * this.scale * (view.y - this.origin[1]);
    }

    // Positions in a panel are relative to its run's origin. Those of a view are not.
    absolute({x, y}) {
        return {x: this.origin[0] + x, y: this.origin[1] + y};
    }

    pixelOf(x, y) {
        return [this.left + this.scale * x, this.top + this.up * this.scale * y];
    }

    // Whether a position is on the canvas, or within `margin` metres of it.
    isInSight(x, y, margin) {
        const across = this.left + this.scale * x;
        const down = this.top + this.up * this.scale * y;
        return Math.max(-across, -down, across - this.width, down - this.height) <
            margin * this.scale;
    }

    placeOf({clientX, clientY}) {
        const frame = this.canvas.getBoundingClientRect();
        return {
            x: (clientX - frame.left - this.left) / this.scale,
            y: (clientY - frame.top - this.top) / this.scale * this.up
        };
    }

    // The present walker whose body is nearest to a position, if it is within `reach` pixels.
    walkerNear(place, reach) {
        let found;
        let least = reach / this.scale;
        for (const one of this.present) {
            const gap = Math.hypot(one.x - place.x, one.y - place.y) - one.walker.radius;
            if (gap < least) [found, least] = [one, gap];
        }
        return found;
    }

    setTime(clock) {
        this.time = this.timeAt(clock);
        this.present = this.walkers.map(walker => walker.at(this.time)).filter(Boolean);
        const ended = clock > this.end ? `; ended at ${this.end.toFixed(2)} s` : '';
        setText(this.caption, `${this.present.length} shown${ended}`);
    }

    // `selected` and `pointed` are walkers of this panel, or undefined.
    draw({trails, densities, plans, selected, pointed}) {
        const {context, canvas, run} = this;
        const [width, height] =
            [this.width, this.height].map(pixels => Math.round(pixels * devicePixelRatio));
        if (canvas.width !== width || canvas.height !== height)
            Object.assign(canvas, {width, height});
        context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
        context.lineJoin = 'round';
        drawRoom(this, densities);
        if (trails > 0) drawTrails(this, trails);
        if (selected) drawSelectedTrack(this, selected);
        if (run.plans) {
            const isBold = one => one.walker === selected || one.walker === pointed;
            if (plans)
                for (const one of this.present)
                    if (!isBold(one)) drawPlan(this, one, hairline());
            for (const one of this.present.filter(isBold)) drawPlan(this, one, 2.5);
        }
        drawBodies(this);
        if (!run.crowd) this.walkers.forEach(walker => drawGoal(this, walker));
        drawClosestApproach(this);
        drawIds(this);
        drawExitNames(this);
        const marked = selected?.at(this.time);
        if (marked) drawSelectionRing(this, marked);
        drawScaleBar(this);
    }
}
