import { InputError } from '@spillway/ir';

const DECODER = new TextDecoder();

/** Reads the plugin's messages, which are 32-bit words. */
export class WordReader {
  private at = 0;

  constructor(private readonly words: Int32Array) {}

  get isAtEnd(): boolean {
    return this.at >= this.words.length;
  }

  next(): number {
    if (this.at >= this.words.length) this.refuse();
    return this.words[this.at++];
  }

  take(count: number): Int32Array {
    if (count < 0 || this.at + count > this.words.length) this.refuse();
    return this.words.subarray(this.at, (this.at += count));
  }

  /** A length, and that many words. */
  list(): Int32Array {
    return this.take(this.next());
  }

  text(): string {
    const length = this.next();
    const { buffer, byteOffset } = this.take(length < 0 ? length : Math.ceil(length / 4));
    return DECODER.decode(new Uint8Array(buffer, byteOffset, length));
  }

  /** A length, and that many items, each of one word or more. */
  items<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.next(); count > 0; count--) items.push(read());
    return items;
  }

  private refuse(): never {
    throw new InputError(`the plugin's request is malformed at word ${this.at} of ${this.words.length}`);
  }
}
