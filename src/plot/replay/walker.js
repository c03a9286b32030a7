// A walker: its stored rows, and where it is at any time.

// The walkers of a run, from what walkers_json in replay.c writes.
function decodeWalkers(run, times) {
    const {facts, tracks, ids, gaps, densities} = run.walkers;
    const columns = decodeSeries(facts, 9);
    return tracks.map((track, k) => {
        const [index, rgb, radius, hasGoal, goalX, goalY, ...figures] =
            columns.map(column => column[k]);
        const [preferredSpeed, pathLength, arrivalTime] = figures.map(figureOf);
        const id = ids[k] ?? `${index + 1}`;
        const plans = run.plans?.byId[id];
        return new Walker(decodeSeries(track, run.walkerStride > 1 ? 5 : 4), times, {
            id,
            colour: colourOf(rgb),
            radius: radius / 1000,
            goal: hasGoal ? [goalX / 1000, goalY / 1000] : null,
            preferredSpeed,
            pathLength,
            arrivalTime,
            gaps: gaps[k] ?? [],
            densities: densities[k] ?? [],
            plans: plans && new Plans(plans, run.plans)
        });
    });
}

class Walker {
    constructor([frames, x, y, speeds, nearest], times, facts) {
        Object.assign(this, facts);
        this.style = `rgb(${this.colour})`;
        this.t = new Float64Array(frames).map(frame => times[frame]);
        this.x = new Float64Array(x).map(millimetres => millimetres / 1000);
        this.y = new Float64Array(y).map(millimetres => millimetres / 1000);
        this.speed = new Float32Array(speeds).map(figureOf);
        this.nearest = nearest && new Float32Array(nearest).map(figureOf);
        // Each piece is the first and the last row of a part of the track that has no gap.
        this.pieces = [[0, frames.length - 1]];
        for (const [before] of this.gaps) {
            const piece = this.pieces.at(-1);
            const row = lastUpTo(this.t, before + timeTolerance);
            if (this.t[piece[0]] > before + timeTolerance || row === piece[1]) continue;
            this.pieces.push([row + 1, piece[1]]);
            piece[1] = row;
        }
    }

    // The position at that time, interpolated linearly from the row `early` to the next; null if
    // the walker is not present.
    at(time) {
        const {t, x, y} = this;
        const piece = this.pieces.find(([, last]) => time <= t[last] + timeTolerance);
        if (!piece || time < t[piece[0]] - timeTolerance) return null;
        const early = Math.max(lastUpTo(t, time), piece[0]);
        const late = Math.min(early + 1, piece[1]);
        const fraction = late > early ? (time - t[early]) / (t[late] - t[early]) : 0;
        return {
            walker: this,
            early,
            row: fraction > 0.5 ? late : early,  // the nearest in time
            x: x[early] + fraction * (x[late] - x[early]),
            y: y[early] + fraction * (y[late] - y[early])
        };
    }

    // The time nearest to the given one at which the walker is present.
    nearestTime(time) {
        const times = this.pieces.map(
            ([first, last]) => Math.min(Math.max(time, this.t[first]), this.t[last]));
        return times.reduce(
            (best, other) => Math.abs(other - time) < Math.abs(best - time) ? other : best);
    }

    // The distance to the nearest other walker who has a row in the same frame; NaN if none has.
    nearestIn(row, everyone) {
        if (this.nearest) return this.nearest[row];
        let least = Infinity;
        for (const other of everyone) {
            const k = lastUpTo(other.t, this.t[row]);
            if (other !== this && other.t[k] === this.t[row])
                least =
                    Math.min(least, Math.hypot(other.x[k] - this.x[row], other.y[k] - this.y[row]));
        }
        return least < Infinity ? least : NaN;
    }
}
