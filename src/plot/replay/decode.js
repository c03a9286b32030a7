// The walkers and their densities, from the text that replay.c packs them into.

const digitValue = new Uint8Array(128);
Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/')
    .forEach((digit, value) => digitValue[digit.charCodeAt(0)] = value);

// The text has the second differences of `width` series, in turns.
function decodeSeries(text, width) {
    const series = Array.from({length: width}, () => ({values: [], value: 0, change: 0}));
    for (let at = 0, turn = 0; at < text.length; turn++) {
        let number = 0;
        for (let weight = 1, more = true; more; weight *= 32) {
            const digit = digitValue[text.charCodeAt(at++)];
            number += digit % 32 * weight;
            more = digit >= 32;
        }
        const own = series[turn % width];
        own.change += number % 2 ? (1 - number) / 2 : number / 2;
        own.values.push(own.value += own.change);
    }
    return series.map(own => own.values);
}

// The index of the last of the rising values that is not above `value`, or else 0.
function lastUpTo(values, value) {
    let low = 0;
    for (let high = values.length; high - low > 1;) {
        const middle = (low + high) >> 1;
        if (values[middle] <= value)
            low = middle;
        else
            high = middle;
    }
    return low;
}

function cloudImage(cloud, colour) {
    const canvas = document.createElement('canvas');
    canvas.width = cloud.columns;
    canvas.height = cloud.shades.length / cloud.columns;
    const image = new ImageData(canvas.width, canvas.height);
    for (let k = 0; k < cloud.shades.length; k++)
        image.data.set([...colour, 3 * digitValue[cloud.shades.charCodeAt(k)]], 4 * k);
    canvas.getContext('2d').putImageData(image, 0, 0);
    return canvas;
}

class Walker {
    constructor(packed, times) {
        const [frames, x, y] = decodeSeries(packed.track, 3);
        for (const key of ['id', 'radius', 'wish', 'goal', 'colour']) this[key] = packed[key];
        this.clouds = packed.clouds ?? [];
        this.style = `rgb(${packed.colour})`;
        this.t = new Float64Array(frames.map(frame => times[frame]));
        this.x = new Float64Array(x).map(millimetres => millimetres / 1000);
        this.y = new Float64Array(y).map(millimetres => millimetres / 1000);
    }

    // Straight between frames; null if it is not there then.
    at(time) {
        const {t, x, y} = this;
        if (time < t[0] || time > t[t.length - 1]) return null;
        const early = Math.min(lastUpTo(t, time), Math.max(t.length - 2, 0));
        const late = Math.min(early + 1, t.length - 1);
        const span = t[late] - t[early] || 1;
        const vx = (x[late] - x[early]) / span;
        const vy = (y[late] - y[early]) / span;
        const since = time - t[early];
        return {walker: this, early, vx, vy, x: x[early] + since * vx, y: y[early] + since * vy};
    }

    // The stored density that is nearest in time.
    cloudAt(time) {
        const gap = cloud => Math.abs(cloud.time - time);
        const cloud = this.clouds.reduce((best, other) => gap(other) < gap(best) ? other : best);
        cloud.image ??= cloudImage(cloud, this.colour);
        return cloud;
    }
}
