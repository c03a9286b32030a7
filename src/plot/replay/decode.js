// Decodes the walkers' tracks, plans and density images from the text that replay.c writes.

// The darkest of the 64 shades gets an opacity of 189 in 255, so that densities can overlap.
const opacityPerShade = 3;

// As shade_of in replay_buffer.c has it, shade = (shades + faintShades) sqrt(f) - faintShades for
// the fraction f of the darkest density.
const shades = 64;
const faintShades = 2;

// s. Stored times are rounded to microseconds, so they may be half of one off.
const timeTolerance = 6e-7;

const digitValue = new Uint8Array(128);
Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/')
    .forEach((digit, value) => digitValue[digit.charCodeAt(0)] = value);

// The text holds the second differences of `width` interleaved series. Each number is written as
// gw_series_put in series.h describes.
function decodeSeries(text, width) {
    const series = Array.from({length: width}, () => ({values: [], value: 0, change: 0}));
    for (let at = 0, turn = 0; at < text.length; turn++) {
        let number = 0;
        for (let weight = 1, more = true; more; weight *= 32) {
            const digit = digitValue[text.charCodeAt(at++)];
            number += digit % 32 * weight;
            more = digit >= 32;
        }
        const current = series[turn % width];
        current.change += number % 2 ? (1 - number) / 2 : number / 2;
        current.value += current.change;
        current.values.push(current.value);
    }
    return series.map(each => each.values);
}

// A figure that gw_series_put_figure stored; NaN if there is none.
function figureOf(hundredths) {
    return hundredths < 0 ? NaN : hundredths / 100;
}

// The index of the last of the sorted values that is at most `value`; 0 if there is none.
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

// Draws a density in the walker's colour, with an opacity that is proportional to the shade.
function densityImage(density, colour) {
    const canvas = document.createElement('canvas');
    canvas.width = density.columns;
    canvas.height = density.shades.length / density.columns;
    const image = new ImageData(canvas.width, canvas.height);
    for (let k = 0; k < density.shades.length; k++)
        image.data.set(
            [...colour, opacityPerShade * digitValue[density.shades.charCodeAt(k)]], 4 * k);
    canvas.getContext('2d').putImageData(image, 0, 0);
    return canvas;
}

// The stored density of a walker or a population that is nearest in time.
function densityAt({densities, colour}, time) {
    const gap = density => Math.abs(density.time - time);
    const density = densities.reduce((best, other) => gap(other) < gap(best) ? other : best);
    density.image ??= densityImage(density, colour);
    return density;
}

const colourOf = rgb => [rgb >> 16, rgb >> 8 & 255, rgb & 255];

// One walker's plans. `layout` is the run's `plans`, which plans_json in replay.c writes.
class Plans {
    constructor(text, layout) {
        Object.assign(this, {text, layout});
    }

    // The points of the walker's latest plan that still lie ahead at that time. A walker has none
    // while it does not plan, as when it stands.
    pointsAt(time, walker) {
        const {points, frameStride, frameInterval} = this.layout;
        this.series ??= decodeSeries(this.text, 2 + 4 * points);
        const [frames, counts, ...values] = this.series;
        const frame = (time + timeTolerance) / frameInterval;
        const index = lastUpTo(frames, frame);
        const age = frame - frames[index];
        if (age < 0 || age >= frameStride) return [];
        const made = frames[index] * frameInterval;
        const then = walker.at(Math.min(Math.max(made, walker.t[0]), time));
        const point = (_, k) => {
            const [ahead, x, y, deviation] =
                values.slice(4 * k, 4 * k + 4).map(hundredths => hundredths[index] / 100);
            return {ahead: made + ahead - time, x: then.x + x, y: then.y + y, deviation};
        };
        return Array.from({length: counts[index]}, point).filter(({ahead}) => ahead > 0);
    }
}
