// What this tab keeps through a reload. It is not localStorage, whose room the labs need for saved work.

const PREFIX = "bvns explorer 1: ";

export class TabStorage {
  /** `onRefusal` is called whenever the browser has no room, or allows no storage. */
  constructor(onRefusal) {
    this.onRefusal = onRefusal;
  }

  read(name) {
    try {
      return JSON.parse(sessionStorage.getItem(PREFIX + name));
    } catch {
      return null;
    }
  }

  write(name, value) {
    try {
      sessionStorage.setItem(PREFIX + name, JSON.stringify(value));
    } catch {
      this.onRefusal();
    }
  }
}
