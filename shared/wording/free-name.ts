/** `wanted`, or with a number after it if that is taken. */
export function freeName(wanted: string, taken: string[], separator = '-'): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}${separator}${number}`;
  return name;
}
