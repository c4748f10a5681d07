'use strict';

const { EventEmitter } = require('node:events');

const DEFAULTS = { concurrency: 4, attempts: 3, pause: '250ms' };

/**
 * Turns a text such as "2s" into milliseconds.
 * @param {string | number} duration
 * @returns {number}
 */
function toMilliseconds(duration) {
  if (typeof duration === 'number') return duration;
  const match = /^(\d+(?:\.\d+)?)\s*(ms|s|m)$/.exec(duration);
  if (!match) {
    throw new TypeError(`"${duration}" is not a duration`);
  }
  const [, amount, unit] = match;
  return amount * { ms: 1, s: 1000, m: 60 * 1000 }[unit];
}

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));

/** Runs a few jobs at a time, and tries again those that fail. */
class Queue extends EventEmitter {
  #waiting = [];
  #running = 0;

  constructor(options = {}) {
    super();
    this.options = { ...DEFAULTS, ...options };
  }

  get size() {
    return this.#waiting.length + this.#running;
  }

  add(job, { priority = 0 } = {}) {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ job, priority, resolve, reject });
      this.#waiting.sort((a, b) => b.priority - a.priority);
      this.#advance();
    });
  }

  #advance() {
    while (this.#running < this.options.concurrency && this.#waiting.length > 0) {
      const { job, resolve, reject } = this.#waiting.shift();
      this.#running++;
      this.#attempt(job)
        .then(resolve, reject)
        .finally(() => {
          this.#running--;
          if (this.size === 0) this.emit('idle');
          this.#advance();
        });
    }
  }

  async #attempt(job) {
    const { attempts, pause } = this.options;
    for (let attempt = 1; ; attempt++) {
      try {
        return await job(attempt);
      } catch (error) {
        if (attempt === attempts || error?.permanent) throw error;
        // Each pause is twice as long as the last.
        this.emit('retry', { attempt, error });
        await sleep(toMilliseconds(pause) * 2 ** (attempt - 1));
      }
    }
  }
}

module.exports = { Queue, toMilliseconds };
