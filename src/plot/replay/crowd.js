// Draws the walkers: trails, plans, bodies, goals, and the marks of a selection and of the closest
// approach.

// In a frame, the trails of all walkers together have about this many segments at most.
const trailBudget = 8000;

// m/s. A trail is drawn if, at this speed, it could reach from its walker into the canvas.
const trailSpeed = 3;

// Pixels. A body with a smaller radius is drawn as a square, which is faster than a circle.
const leastRoundRadius = 2.5;

// Outlines double the time of drawing. So among very many discs, only those of this radius get one.
const manyDiscs = 2000;
const leastOutlinedRadius = 5;

// The opacity of a plan's first disc. The later ones fade, in equal steps, towards none.
const planOpacity = 0.3;

// s. The closest approach is marked for this long before and after it.
const approachShownFor = 0.15;

const approachColour = '#c2185b';

// Lines of one device pixel are drawn much faster than wider ones.
const hairline = () => 1 / devicePixelRatio;

// Adds the track between two times to the context's path, with about one row in `stride`.
function traceTrack({context, scale, left, top, up}, walker, from, until, stride) {
    const {t, x, y} = walker;
    for (const [first, last] of walker.pieces) {
        if (t[first] > until || t[last] < from) continue;
        const tail = walker.at(Math.max(from, t[first]));
        const head = walker.at(Math.min(until, t[last]));
        context.moveTo(left + scale * head.x, top + up * scale * head.y);
        for (let k = head.early - head.early % stride; k > tail.early; k -= stride)
            context.lineTo(left + scale * x[k], top + up * scale * y[k]);
        context.lineTo(left + scale * tail.x, top + up * scale * tail.y);
    }
}

// The trails of the last `seconds`, also of walkers who have left.
function drawTrails(panel, seconds) {
    const {context, time, run} = panel;
    const since = time - seconds;
    const trailing = panel.walkers.filter(({t, x, y}) => {
        if (t[0] > time || t[t.length - 1] < since) return false;
        if (seconds === Infinity) return true;
        const row = lastUpTo(t, time);
        return panel.isInSight(x[row], y[row], trailSpeed * (seconds + time - t[row]));
    });
    let style = '';
    context.lineWidth = run.crowd ? hairline() : 2;
    context.beginPath();
    for (const walker of trailing) {
        if (style !== walker.style) {
            context.stroke();
            context.beginPath();
            style = walker.style;
            context.strokeStyle = `rgba(${walker.colour}, ${run.crowd ? 0.4 : 0.8})`;
        }
        const rows = lastUpTo(walker.t, time) - lastUpTo(walker.t, since) + 1;
        traceTrack(panel, walker, since, time, Math.ceil(rows * trailing.length / trailBudget));
    }
    context.stroke();
}

// A line through the planned positions, with a disc of one standard deviation round each.
function drawPlan(panel, {walker, x, y}, lineWidth) {
    const {context} = panel;
    const points = walker.plans?.pointsAt(panel.time, walker) ?? [];
    if (points.length === 0) return;
    const line = new Path2D();
    line.moveTo(...panel.pixelOf(x, y));
    context.fillStyle = context.strokeStyle = walker.style;
    points.forEach((point, k) => {
        const pixel = panel.pixelOf(point.x, point.y);
        const radius = point.deviation * panel.scale;
        line.lineTo(...pixel);
        if (radius < leastRoundRadius) return;
        context.globalAlpha = planOpacity * (1 - k / points.length);
        traceCircle(context, ...pixel, radius);
        context.fill();
    });
    context.globalAlpha = 1;
    context.lineWidth = lineWidth;
    context.stroke(line);
}

function traceCircle(context, x, y, radius) {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
}

// The outlines come after all the discs, so that a body shows through one that overlaps it.
function drawBodies(panel) {
    const {context, scale, left, top, up} = panel;
    const discs = [];
    let style = '';
    for (const {walker, x, y} of panel.present) {
        if (!panel.isInSight(x, y, walker.radius)) continue;
        const across = left + scale * x;
        const down = top + up * scale * y;
        const radius = Math.max(walker.radius * scale, 1);
        if (style !== walker.style) context.fillStyle = style = walker.style;
        if (radius < leastRoundRadius) {
            context.fillRect(
                across - 0.9 * radius, down - 0.9 * radius, 1.8 * radius, 1.8 * radius);
            continue;
        }
        traceCircle(context, across, down, radius);
        context.fill();
        discs.push([across, down, radius]);
    }
    context.strokeStyle = ink;
    context.lineWidth = panel.run.crowd ? hairline() : 1;
    for (const disc of discs) {
        if (discs.length > manyDiscs && disc[2] < leastOutlinedRadius) continue;
        traceCircle(context, ...disc);
        context.stroke();
    }
}

function drawGoal(panel, walker) {
    if (!walker.goal) return;
    const arm = 5;
    const [x, y] = panel.pixelOf(...walker.goal);
    panel.context.lineWidth = 1.5;
    panel.context.strokeStyle = walker.style;
    panel.context.stroke(new Path2D(`M${x - arm} ${y - arm}L${x + arm} ${y + arm}M${x - arm} ${
        y + arm}L${x + arm} ${y - arm}`));
}

// Writes the ids into the bodies, where the longest id would fit.
function drawIds(panel) {
    const {context} = panel;
    const leastWidth = 10;
    context.font = '11px sans-serif';
    context.fillStyle = '#fff';
    context.textAlign = 'center';
    context.textBaseline = 'middle';
    const width = Math.max(context.measureText(panel.longestId).width, leastWidth);
    for (const {walker, x, y} of panel.present)
        if (width < 1.6 * walker.radius * panel.scale && panel.isInSight(x, y, 0))
            context.fillText(walker.id, ...panel.pixelOf(x, y));
}

// The whole track of the selected walker: solid so far, and dashed ahead.
function drawSelectedTrack(panel, walker) {
    const {context, time} = panel;
    context.strokeStyle = ink;
    for (const [from, until, dashes, width] of [[0, time, [], 2.5], [time, Infinity, [4, 5], 1]]) {
        context.beginPath();
        traceTrack(panel, walker, from, until, Math.ceil(walker.t.length / trailBudget));
        context.setLineDash(dashes);
        context.lineWidth = width;
        context.stroke();
    }
    context.setLineDash([]);
    drawGoal(panel, walker);
}

function drawSelectionRing(panel, {walker, x, y}) {
    const {context} = panel;
    const [across, down] = panel.pixelOf(x, y);
    const radius = walker.radius * panel.scale + 5;
    traceCircle(context, across, down, radius);
    for (const [colour, width] of [['#fff', 6], [ink, 3]]) {
        context.strokeStyle = colour;
        context.lineWidth = width;
        context.stroke();
    }
    drawLabel(context, walker.id, across, down - radius - 4);
}

// A line between the two centres, in a ring that can be found in a crowd.
function drawClosestApproach(panel) {
    const {context, closest} = panel;
    if (!closest || Math.abs(panel.time - closest.time) > approachShownFor) return;
    const [one, other] = closest.places.map(place => panel.pixelOf(...place));
    const [x, y] = [0, 1].map(axis => (one[axis] + other[axis]) / 2);
    const radius = Math.max(closest.distance / 2 * panel.scale, 8);
    context.strokeStyle = approachColour;
    context.lineWidth = 2;
    traceCircle(context, x, y, radius);
    context.moveTo(...one);
    context.lineTo(...other);
    context.stroke();
    drawLabel(
        context, `${closest.distance.toFixed(2)} m`, x + radius + 4, y,
        {colour: approachColour, align: 'left', baseline: 'middle'});
}
