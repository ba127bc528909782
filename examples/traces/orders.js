for (const item of ['mug', 'teapot', 'kettle']) {
  const { status } = await fetch(`${process.argv[2]}/checkout?item=${item}`, { method: 'POST' });
  console.log(`Ordering a ${item} ${status === 200 ? 'worked' : 'did not work'}.`);
}
