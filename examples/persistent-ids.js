// Rows that live in a database are saved as their keys, so that loading finds them as they are then.
import { dumps, loads } from 'picklekit';

class Task {
  constructor(id, title) {
    this.id = id;
    this.title = title;
  }
}
const table = new Map([[1, new Task(1, 'water the plants')]]);

const saved = dumps(
  { today: [table.get(1)] },
  { persistentId: (value) => (value instanceof Task ? ['Task', value.id] : undefined) },
);

table.set(1, new Task(1, 'water the plants twice'));

function persistentLoad([kind, id]) {
  if (kind !== 'Task' || !table.has(id)) throw new Error(`there is no ${kind} ${id}`);
  return table.get(id);
}
console.log(loads(saved, { persistentLoad }).today[0].title);
