import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** One address on loopback for whichever server is `target`. As with DNS, a change moves no open connection. */
export class Proxy {
  /** The port that new connections are led to. */
  target = 0;
  readonly #server = createServer({ noDelay: true }, (socket) => this.#forward(socket));
  readonly #sockets = new Set<Socket>();

  get url(): string {
    return `redis://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async start(target: number): Promise<void> {
    this.target = target;
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
  }

  async stop(): Promise<void> {
    for (const socket of this.#sockets) socket.destroy();
    await once(this.#server.close(), 'close');
  }

  #forward(client: Socket): void {
    const server = connect({ host: '127.0.0.1', port: this.target, noDelay: true });
    this.#pipe(client, server);
    this.#pipe(server, client);
  }

  #pipe(from: Socket, to: Socket): void {
    this.#sockets.add(from);
    from.on('error', () => to.destroy()).on('close', () => this.#sockets.delete(from));
    from.pipe(to);
  }
}
