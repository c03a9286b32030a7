// Draws what lies on the floor: walls, targets, exits and densities, and the scale bar. Like all
// drawing, it is in CSS pixels unless a function sets the panel's transform to metres.

const ink = '#1a1a1a';
const exitColour = '#00794f';

function ringsPath(rings) {
    const path = new Path2D();
    for (const ring of rings) {
        ring.forEach(([x, y], k) => k ? path.lineTo(x, y) : path.moveTo(x, y));
        path.closePath();
    }
    return path;
}

function roomPaths({walls, targets, exits, blocks}) {
    return {
        walls: ringsPath(walls),
        targets: ringsPath(targets),
        exits: ringsPath(exits.flatMap(exit => exit.rings)),
        blocks: ringsPath(
            blocks.map(([low, high]) => [low, [high[0], low[1]], high, [low[0], high[1]]]))
    };
}

function drawRoom(panel, showsDensities) {
    const {context, paths, scale, run: {room}} = panel;
    context.fillStyle = room.open ? '#fff' : '#e0e0e0';
    context.fillRect(0, 0, panel.width + 1, panel.height + 1);
    context.save();
    context.transform(scale, 0, 0, panel.up * scale, panel.left, panel.top);
    context.fillStyle = room.open ? '#e0e0e0' : '#fff';
    context.fill(paths.walls, 'evenodd');
    context.fillStyle = '#c8c8c8';
    context.fill(paths.blocks);
    if (showsDensities) {
        for (const population of panel.populations)
            drawDensity(panel, densityAt(population, panel.time), 0, 0);
        for (const one of panel.present)
            if (one.walker.densities.length > 0) drawWalkerDensity(panel, one);
    }
    context.lineWidth = 1.5 / scale;
    context.strokeStyle = '#404040';
    context.stroke(paths.walls);
    context.strokeStyle = '#9ab89a';
    context.stroke(paths.targets);
    context.lineWidth *= 2;
    context.strokeStyle = exitColour;
    context.stroke(paths.exits);
    context.restore();
}

// Between the stored times a density moves along with its mean.
function drawWalkerDensity(panel, one) {
    const density = densityAt(one.walker, panel.time);
    const then = one.walker.at(density.time) ?? one;
    drawDensity(panel, density, one.x - then.x, one.y - then.y);
}

function drawDensity({context, paths, run}, density, shiftX, shiftY) {
    const [low, high] = density.box;
    const [width, height] = [high[0] - low[0], high[1] - low[1]];
    const walkable = new Path2D(paths.walls);
    if (run.room.open) walkable.rect(low[0] - width, low[1] - height, 3 * width, 3 * height);
    context.save();
    context.clip(walkable, 'evenodd');
    context.drawImage(density.image, low[0] + shiftX, low[1] + shiftY, width, height);
    context.restore();
}

// Writes text with a white rim, so that it can be read on any ground.
function drawLabel(
    context, text, x, y, {colour = ink, align = 'center', baseline = 'bottom'} = {}) {
    Object.assign(context, {
        font: '12px system-ui, sans-serif',
        textAlign: align,
        textBaseline: baseline,
        fillStyle: colour,
        strokeStyle: '#fff',
        lineWidth: 3
    });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
}

// A name stands on the side of its exit that faces the middle of the canvas.
function drawExitNames(panel) {
    const gap = 6;
    for (const {name, middle} of panel.run.room.exits) {
        const [x, y] = panel.pixelOf(...middle);
        const [isLeft, isHigh] = [x < panel.width / 2, y < panel.height / 2];
        drawLabel(panel.context, name, x + (isLeft ? gap : -gap), y + (isHigh ? gap : -gap), {
            colour: exitColour,
            align: isLeft ? 'left' : 'right',
            baseline: isHigh ? 'top' : 'bottom'
        });
    }
}

function drawScaleBar({context, scale, height}) {
    const [longestBar, inset] = [110, 10];
    const most = longestBar / scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * ([5, 2].find(digit => digit * power <= most) ?? 1);
    const text = `${Number(metres.toPrecision(1))} m`;
    drawLabel(context, text, inset, height - inset - 2, {align: 'left'});
    context.fillRect(inset, height - inset, metres * scale, 2);
}
