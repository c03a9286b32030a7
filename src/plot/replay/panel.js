// One run on one canvas. A view has the centre in metres, and a zoom that is 1 where everything
// fits.

// In a frame, the trails of all walkers together have about this many segments at most.
const trailBudget = 8000;

function ringsPath(rings) {
    const path = new Path2D();
    for (const ring of rings) {
        ring.forEach(([x, y], k) => k ? path.lineTo(x, y) : path.moveTo(x, y));
        path.closePath();
    }
    return path;
}

function thinningNote(run) {
    const parts = [['walker', run.walkerStride], ['frame', run.frameStride]]
                      .filter(([, stride]) => stride > 1)
                      .map(([what, stride]) => `one ${what} in ${stride}`);
    return parts.length ? `Thinned to ${parts.join(' and ')}.` : '';
}

class Panel {
    constructor(run, parent) {
        const figure = document.getElementById('panel').content.firstElementChild.cloneNode(true);
        const name = run.name + (run.status && `: ${run.status}`);
        figure.querySelector('b').textContent = name;
        figure.querySelector('.thinned').textContent = thinningNote(run);
        parent.append(figure);
        this.run = run;
        this.caption = figure.querySelector('.present');
        this.canvas = figure.querySelector('canvas');
        this.canvas.ariaLabel = name;
        this.pen = this.canvas.getContext('2d', {alpha: false});
        this.times = decodeSeries(run.times, 1)[0].map(microseconds => microseconds / 1e6);
        this.end = this.times.at(-1) ?? 0;
        this.walkers = run.walkers.map(packed => new Walker(packed, this.times));
        this.walls = ringsPath(run.walls);
        this.targets = ringsPath(run.targets);
        this.blocks = ringsPath(
            run.blocks.map(([low, high]) => [low, [high[0], low[1]], high, [low[0], high[1]]]));
        this.up = run.downwards ? 1 : -1;
        this.present = [];
    }

    // Sets `scale` in pixels per metre, and the pixel of the run's origin.
    aim(view) {
        const {canvas, run} = this;
        const width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
        const height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
        if (canvas.width !== width || canvas.height !== height)
            Object.assign(canvas, {width, height});
        const [low, high] = run.range;
        this.scale = view.zoom * Math.min(width / (high[0] - low[0]), height / (high[1] - low[1]));
        this.left = width / 2 - this.scale * (view.x - run.origin[0]);
        this.top = height / 2 - this.up * this.scale * (view.y - run.origin[1]);
    }

    // The place under a pointer, from the run's origin.
    placeOf(pointer) {
        const frame = this.canvas.getBoundingClientRect();
        return {
            x: ((pointer.clientX - frame.left) * devicePixelRatio - this.left) / this.scale,
            y: ((pointer.clientY - frame.top) * devicePixelRatio - this.top) / this.scale * this.up
        };
    }

    // Who is under the pointer, or within a few pixels of it.
    walkerUnder(pointer) {
        const place = this.placeOf(pointer);
        const gap = one => Math.hypot(one.x - place.x, one.y - place.y) - one.walker.radius;
        return this.present.filter(one => gap(one) * this.scale < 6 * devicePixelRatio)
            .sort((one, other) => gap(one) - gap(other))[0];
    }

    // A run that has ended keeps its last frame.
    draw(clock, view, shown) {
        const {pen, canvas} = this;
        const time = Math.min(clock, this.end);
        this.aim(view);
        this.present = this.walkers.map(walker => walker.at(time)).filter(Boolean);
        const ended = clock > this.end ? `; ended at ${this.end.toFixed(2)} s` : '';
        this.caption.textContent = `${this.present.length} shown${ended}`;
        pen.resetTransform();
        pen.fillStyle = this.run.open ? '#fff' : '#e0e0e0';
        pen.fillRect(0, 0, canvas.width, canvas.height);
        pen.setTransform(this.scale, 0, 0, this.up * this.scale, this.left, this.top);
        this.drawRoom(time, shown.densities);
        pen.resetTransform();
        const margin = one => (one.walker.radius + 3 * Math.min(shown.trails, 1e6)) * this.scale;
        const visible = this.present.filter(one => {
            const x = this.left + this.scale * one.x;
            const y = this.top + this.up * this.scale * one.y;
            return Math.max(-x, -y, x - canvas.width, y - canvas.height) < margin(one);
        });
        if (shown.trails > 0) this.drawTrails(visible, time - shown.trails);
        this.drawBodies(visible);
        if (!this.run.crowd) this.drawMarks();
        this.drawScale();
    }

    pixelOf(x, y) {
        return [this.left + this.scale * x, this.top + this.up * this.scale * y];
    }

    drawRoom(time, densities) {
        const {pen} = this;
        pen.fillStyle = this.run.open ? '#e0e0e0' : '#fff';
        pen.fill(this.walls, 'evenodd');
        pen.fillStyle = '#c8c8c8';
        pen.fill(this.blocks);
        for (const one of densities ? this.present : [])
            if (one.walker.clouds.length > 0) this.drawCloud(one, time);
        pen.lineWidth = 1.5 * devicePixelRatio / this.scale;
        pen.strokeStyle = '#404040';
        pen.stroke(this.walls);
        pen.strokeStyle = '#9ab89a';
        pen.stroke(this.targets);
    }

    // Between the stored times a density moves along with its mean.
    drawCloud(one, time) {
        const {pen} = this;
        const cloud = one.walker.cloudAt(time);
        const then = one.walker.at(cloud.time) ?? one;
        const [low, high] = cloud.box;
        const walkable = new Path2D(this.walls);
        if (this.run.open)
            walkable.rect(
                2 * low[0] - high[0], 2 * low[1] - high[1], 3 * (high[0] - low[0]),
                3 * (high[1] - low[1]));
        pen.save();
        pen.clip(walkable, 'evenodd');
        pen.drawImage(
            cloud.image, low[0] + one.x - then.x, low[1] + one.y - then.y, high[0] - low[0],
            high[1] - low[1]);
        pen.restore();
    }

    // Lines of one pixel are drawn much faster than wider ones.
    drawTrails(visible, since) {
        const {pen, scale, left, top, up} = this;
        let style = '';
        pen.lineWidth = this.run.crowd ? 1 : 2 * devicePixelRatio;
        pen.lineJoin = 'round';
        pen.beginPath();
        for (const {walker, early, x, y} of visible) {
            if (style !== walker.style) {
                pen.stroke();
                pen.beginPath();
                style = walker.style;
                pen.strokeStyle = `rgba(${walker.colour}, ${this.run.crowd ? 0.4 : 0.8})`;
            }
            const tail = walker.at(Math.max(since, walker.t[0]));
            const stride = Math.ceil((early - tail.early + 1) * visible.length / trailBudget);
            pen.moveTo(left + scale * x, top + up * scale * y);
            for (let k = early - early % stride; k > tail.early; k -= stride)
                pen.lineTo(left + scale * walker.x[k], top + up * scale * walker.y[k]);
            pen.lineTo(left + scale * tail.x, top + up * scale * tail.y);
        }
        pen.stroke();
    }

    drawBodies(visible) {
        const {pen} = this;
        let style = '';
        for (const {walker, x, y} of visible) {
            const across = this.left + this.scale * x;
            const down = this.top + this.up * this.scale * y;
            const radius = Math.max(walker.radius * this.scale, 1);
            if (style !== walker.style) pen.fillStyle = style = walker.style;
            if (radius < 2.5) {
                pen.fillRect(
                    across - 0.9 * radius, down - 0.9 * radius, 1.8 * radius, 1.8 * radius);
                continue;
            }
            pen.beginPath();
            pen.arc(across, down, radius, 0, 2 * Math.PI);
            pen.fill();
        }
    }

    // Goals, and ids where they fit into the bodies.
    drawMarks() {
        const {pen} = this;
        const arm = 5 * devicePixelRatio;
        pen.lineWidth = 1.5 * devicePixelRatio;
        for (const walker of this.walkers.filter(walker => walker.goal)) {
            const [x, y] = this.pixelOf(...walker.goal);
            pen.strokeStyle = walker.style;
            pen.stroke(new Path2D(
                `M${x - arm} ${y - arm}L${x + arm} ${y + arm}` +
                `M${x - arm} ${y + arm}L${x + arm} ${y - arm}`));
        }
        pen.font = `${11 * devicePixelRatio}px sans-serif`;
        pen.fillStyle = '#fff';
        pen.textAlign = 'center';
        pen.textBaseline = 'middle';
        for (const {walker, x, y} of this.present)
            if (Math.max(pen.measureText(walker.id).width, 2 * arm) <
                1.6 * walker.radius * this.scale)
                pen.fillText(walker.id, ...this.pixelOf(x, y));
    }

    drawScale() {
        const {pen} = this;
        const unit = devicePixelRatio;
        const most = 110 * unit / this.scale;
        const power = 10 ** Math.floor(Math.log10(most));
        const metres = power * ([5, 2].find(digit => digit * power <= most) ?? 1);
        const bottom = this.canvas.height - 10 * unit;
        pen.font = `${12 * unit}px sans-serif`;
        pen.fillStyle = '#1a1a1a';
        pen.textAlign = 'left';
        pen.textBaseline = 'bottom';
        pen.fillRect(10 * unit, bottom, metres * this.scale, 2 * unit);
        pen.fillText(`${+ metres.toPrecision(1)} m`, 10 * unit, bottom - 2 * unit);
    }
}
