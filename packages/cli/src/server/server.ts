import { InputError } from '@spillway/ir';
import { WorkerPool } from '@spillway/pipeline/workers';
import type { Readable, Writable } from 'node:stream';
import { describeFailure, saveFault } from '../allocate/fault.js';
import { buildId } from '../build-id.js';
import { WORKER_SCRIPT } from '../command-file.js';
import { ownsProcess } from '../own-process.js';
import type { Assignment } from '../worker.js';
import type { ServerStatus } from './client.js';
import { functionNameIn, parseRequest, readFrames, replyFrame, ReplyStatus } from './frames.js';
import type { Service } from './serve-request.js';

/** How long clients queue for the warm threads before it is worth compiling the allocator on another. */
const PATIENCE_SECONDS = 0.75;
/** A function whose client has gone gets this long to finish, since stopping it costs a warm thread. */
const GRACE_MILLISECONDS = 2000;
/** A request meets a stale thread again only if its target's files keep changing. */
const MOST_RENEWALS = 8;

interface Client {
  readonly gone: AbortSignal;
  readonly warned: Set<string>;
}

/** Answers the requests of any number of clients. Functions go to the pool, so this thread is always free to answer. */
export class Server {
  /** Settles once the server has been told to stop. */
  readonly stopped: Promise<void>;
  stop!: () => void;
  private readonly pool: WorkerPool<Uint8Array, Service>;
  private readonly counts = { clients: 0, functions: 0, failures: 0 };
  private lastWorkAt = performance.now();
  private closed = false;

  constructor(mostThreads: number) {
    this.stopped = new Promise((resolve) => (this.stop = resolve));
    const data: Assignment = { role: 'requests', ownsProcess: ownsProcess() };
    this.pool = new WorkerPool({ script: WORKER_SCRIPT, data, mostThreads, patienceSeconds: PATIENCE_SECONDS });
  }

  get clientCount(): number {
    return this.counts.clients;
  }

  get secondsSinceWork(): number {
    return (performance.now() - this.lastWorkAt) / 1000;
  }

  /** Serves one client until its input ends. Returns false if that was not at the end of a frame. */
  async serve(input: Readable, output: Writable): Promise<boolean> {
    const leaving = new AbortController();
    const client = { gone: leaving.signal, warned: new Set<string>() };
    const send = (frame: Uint8Array): Promise<unknown> => new Promise((done) => output.write(frame, done));
    output.once('close', () => setTimeout(() => leaving.abort(), GRACE_MILLISECONDS).unref());
    this.counts.clients++;
    try {
      for await (const payload of readFrames(input.iterator({ destroyOnReturn: false })))
        await send(await this.answer(payload, client));
      return true;
    } catch (error) {
      // Where the next frame begins is no longer known.
      await send(replyFrame(ReplyStatus.Failed, describeFailure(error, undefined).message));
      return false;
    } finally {
      this.counts.clients--;
    }
  }

  close(): Promise<void> {
    this.closed = true;
    return this.pool.close();
  }

  private async answer(payload: Uint8Array, client: Client): Promise<Uint8Array> {
    let name: string | undefined;
    let service: Exclude<Service, { kind: 'stale' }>;
    try {
      const { settings } = parseRequest(payload);
      if (settings.control !== undefined) return this.control(settings.control);
      name = functionNameIn(settings);
      service = await this.allocate(payload, client.gone);
    } catch (error) {
      if (this.closed || client.gone.aborted) throw error;
      service = describeFailure(error, name);
      if (service.kind === 'fault')
        service = { ...service, message: saveFault({ ...service, request: payload }, {}).message };
    }
    this.lastWorkAt = performance.now();
    if (service.kind !== 'served') {
      this.counts.failures++;
      return replyFrame(ReplyStatus.Failed, `${service.kind === 'fault' ? 'internal fault: ' : ''}${service.message}`);
    }
    this.counts.functions++;
    const news = service.warnings.filter((warning) => !client.warned.has(warning));
    for (const warning of news) client.warned.add(warning);
    return replyFrame(ReplyStatus.Done, [...news, ...service.notices].join('\n'), service.body);
  }

  private async allocate(payload: Uint8Array, gone: AbortSignal): Promise<Exclude<Service, { kind: 'stale' }>> {
    for (let renewals = 0; renewals < MOST_RENEWALS && !this.closed; renewals++) {
      const service = await this.pool.run(payload, gone);
      if (service.kind !== 'stale') return service;
      this.pool.renew();
    }
    throw new InputError(this.closed ? 'the server has stopped' : 'the files of the target keep changing');
  }

  private control(command: unknown): Uint8Array {
    if (command !== 'status' && command !== 'stop')
      throw new InputError(`unknown control ${JSON.stringify(command)}; the controls are status and stop`);
    if (command === 'stop') setImmediate(this.stop);
    const { user, system } = process.cpuUsage();
    const status: ServerStatus = {
      pid: process.pid,
      version: buildId(),
      ...this.counts,
      clients: this.counts.clients - 1,
      threads: this.pool.threadCount,
      processorSeconds: (user + system) / 1e6,
      memoryBytes: process.memoryUsage.rss(),
      uptimeSeconds: process.uptime(),
    };
    return replyFrame(ReplyStatus.Done, '', Buffer.from(JSON.stringify(status)));
  }
}
