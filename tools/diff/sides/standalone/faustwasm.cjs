// Compiles a program with the faustwasm package and serves runs of it, as worker.h describes.
//     node faustwasm.cjs PACKAGE PRECISION FILE FLAG...
'use strict';
const fs = require('fs');
const path = require('path');

const WORKER_REJECTS = 3;
const WORKER_LACKS_TOOL = 4;
const WORKER_FAILS = 5;
const PAGE = 65536;
const CHANNEL = 0;

const [home, precision, file, ...flags] = process.argv.slice(2);
const Samples = precision === '-double' ? Float64Array : Float32Array;

function fail(status, message) {
    fs.writeSync(2, `${message}\n`);
    process.exit(status);
}

function sendBytes(bytes) {
    for (let sent = 0; sent < bytes.length;) sent += fs.writeSync(CHANNEL, bytes, sent);
}

function send(numbers) {
    sendBytes(new Uint8Array(Float64Array.from(numbers).buffer));
}

function receive(count) {
    const bytes = new Uint8Array(8 * count);
    for (let read = 0; read < bytes.length;) {
        const more = fs.readSync(CHANNEL, bytes, read, bytes.length - read, null);
        if (more === 0) process.exit(0);
        read += more;
    }
    return new Float64Array(bytes.buffer);
}

// The package's own loader writes a file beside the package, which may be read-only or shared.
function loadCompiler() {
    const folder = path.join(home, 'libfaust-wasm');
    const script = path.join(folder, 'libfaust-wasm.js');
    const loaded = {exports: {}};
    new Function('module', 'exports', 'require', '__dirname', '__filename',
                 fs.readFileSync(script, 'utf8'))(loaded, loaded.exports, require, folder, script);
    const data = new Uint8Array(fs.readFileSync(path.join(folder, 'libfaust-wasm.data')));
    return loaded.exports({getPreloadedPackage: () => data.buffer});
}

// The compiler sees a file system in memory. Each file is copied there as it is opened, so that
// both sides of a comparison read the same libraries.
function mirrorFiles(memory) {
    const open = memory.open;
    const seen = new Set();
    memory.open = (name, ...rest) => {
        if (typeof name === 'string' && path.isAbsolute(name) && !seen.has(name)) {
            seen.add(name);
            const real = name.replace(/^\/include\/(\d+)/, (_, index) => flags[index]);
            if (fs.existsSync(real) && fs.statSync(real).isFile()) {
                memory.mkdirTree(path.dirname(path.normalize(name)));
                memory.writeFile(path.normalize(name), fs.readFileSync(real));
            }
        }
        return open(seen.has(name) ? path.normalize(name) : name, ...rest);
    };
}

function compile(libfaust) {
    const compiler = new libfaust.libFaustWasm();
    mirrorFiles(libfaust.FS);
    // The flags travel as one string, so a folder, whose name may hold a space, gets an alias.
    const words = flags.map((flag, index) => flags[index - 1] === '-I' ? `/include/${index}` : flag);
    words.filter((_, index) => flags[index - 1] === '-I').forEach(name => libfaust.FS.mkdirTree(name));
    try {
        return compiler.createDSPFactory(path.parse(file).name, fs.readFileSync(file, 'utf8'),
                                         words.join(' '), true);
    } catch (error) {
        const message = compiler.getErrorAfterException();
        return fail(message ? WORKER_REJECTS : WORKER_FAILS, message || error);
    }
}

// C's functions, where JavaScript lacks them or differs.
const roundEven = x => Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
const isNegative = x => x < 0 || Object.is(x, -0);
const C_MATH = {
    fmod: (x, y) => x % y,
    remainder: (x, y) => {
        const rest = x % (2 * y);
        return Math.abs(y) === Infinity ? rest : rest - roundEven(rest / y) * y;
    },
    pow: (x, y) => x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y,
    round: x => Math.sign(x) * Math.round(Math.abs(x)),
    rint: roundEven,
    exp10: x => 10 ** x,
    isnan: Number.isNaN,
    isinf: x => Math.abs(x) === Infinity,
    copysign: (x, y) => isNegative(x) === isNegative(y) ? x : -x,
    max_: Math.max,
    min_: Math.min,
};

function importsOf(module) {
    const named = name => C_MATH[name] || Math[name];
    const env = {};
    for (const {name} of WebAssembly.Module.imports(module)) {
        env[name] = named(name.slice(1)) || named(name.slice(1, -1));
    }
    return {env};
}

function widgetsOf(items, prefix) {
    return items.flatMap(item => {
        // The outermost group may be the program's name, whose slashes part no groups.
        const name = `${prefix}/${prefix ? item.label : item.label.replaceAll('/', '_')}`;
        if (item.items) return widgetsOf(item.items, name);
        return /bargraph|soundfile/.test(item.type) ? [] : [{init: 0, min: 0, max: 1, ...item, name}];
    });
}

function describe(meta, widgets) {
    send([meta.inputs, meta.outputs, widgets.length]);
    for (const {init, min, max, name} of widgets) {
        const bytes = Buffer.from(name);
        send([init, min, max, bytes.length]);
        sendBytes(bytes);
    }
}

// What the outputs hold before a block, as in worker.c.
const LEFTOVER = 0.7265625;

// After the program's state come the pointers to the channels, then the channels.
function layOutChannels(memory, meta, blockSize, isInPlace) {
    const count = meta.inputs + meta.outputs;
    const pointers = 8 * Math.ceil(meta.size / 8);
    const start = index => pointers + 8 * count + 8 * blockSize * index;
    memory.grow(Math.max(0, Math.ceil((start(count) - memory.buffer.byteLength) / PAGE)));
    const isShared = index => isInPlace && index >= meta.inputs && index < 2 * meta.inputs;
    const starts = Array.from({length: count},
                              (_, index) => start(isShared(index) ? index - meta.inputs : index));
    new Int32Array(memory.buffer, pointers, count).set(starts);
    const channels = starts.map(at => new Samples(memory.buffer, at, blockSize));
    return {pointers, inputs: channels.slice(0, meta.inputs), outputs: channels.slice(meta.inputs)};
}

function serveRun(module, meta, widgets) {
    const [sampleRate, blockSize, ticks, changeCount, , isInPlace] = receive(6);
    const changes = receive(3 * changeCount);
    const frames = receive(ticks * meta.inputs);
    const dsp = new WebAssembly.Instance(module, importsOf(module)).exports;
    const {pointers, inputs, outputs} = layOutChannels(dsp.memory, meta, blockSize, isInPlace);
    dsp.init(0, sampleRate);
    for (let tick = 0, next = 0, count; tick < ticks; tick += count) {
        for (; changes[next] <= tick; next += 3) {
            dsp.setParamValue(0, widgets[changes[next + 1]].index, changes[next + 2]);
        }
        count = Math.min(blockSize - tick % blockSize, Math.min(ticks, changes[next] ?? ticks) - tick);
        outputs.forEach(output => output.fill(LEFTOVER));
        inputs.forEach((input, channel) => {
            for (let i = 0; i < count; i++) input[i] = frames[(tick + i) * meta.inputs + channel];
        });
        dsp.compute(0, count, pointers, pointers + 4 * meta.inputs);
        send(Array.from({length: count * meta.outputs},
                        (_, i) => outputs[i % meta.outputs][Math.floor(i / meta.outputs)]));
    }
}

async function main() {
    // The compiler binds console.error as it loads, and says there only that it has thrown.
    console.error = () => {};
    const libfaust = await loadCompiler().catch(error => fail(WORKER_LACKS_TOOL, error));
    const {data, json} = compile(libfaust);
    const module = new WebAssembly.Module(Uint8Array.from({length: data.size()}, (_, i) => data.get(i)));
    const meta = JSON.parse(json);
    const widgets = widgetsOf(meta.ui, '');
    describe(meta, widgets);
    for (;;) serveRun(module, meta, widgets);
}

main().catch(error => fail(WORKER_FAILS, error));
