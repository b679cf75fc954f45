// Parameter files for the node /robot1/probe. The ROS tests check against rclpy that rcl reads them as is written here.

const forProbe = (lines) => `/**:\n  ros__parameters:\n${lines.replace(/^/gm, '    ')}\n`;

/** Values without quotes, by what rcl makes of them. */
export const SCALARS = [
  ...'y Y yes Yes YES on On ON true True TRUE'.split(' ').map((text) => [text, true]),
  ...'n N no No NO off Off OFF false False FALSE'.split(' ').map((text) => [text, false]),
  ...'tRue oN yES null ~ 1_000 0o17 0b11 1:30 1e e5 1.2.3 1,5 0x 1f .Nan 1e999 1e-999 2024-01-01 + . a#b'
    .split(' ')
    .map((text) => [text, text]),
  ...Object.entries({
    '010': 8,
    '-017': -15,
    '08': 8,
    '010.5': 10.5,
    '0x1F': 31,
    '-0X10': -16,
    '0x1.8p1': 3,
  }),
  ...Object.entries({
    '+5': 5,
    '1e3': 1000,
    '1E-3': 0.001,
    '.5': 0.5,
    '5.': 5,
    '-.5e+1': -5,
    '00': 0,
    '-0': 0,
  }),
  ...Object.entries({ '.inf': Infinity, '-.INF': -Infinity, inf: Infinity, '-Infinity': -Infinity }),
  ...Object.entries({
    '.nan': NaN,
    NaN: NaN,
    '99999999999999999999': 1e20,
    '"yes"': 'yes',
    "'1'": '1',
    '""': '',
  }),
  ...Object.entries({ '!!str 5': '5', '!!str on': 'on', '!!float 5': 5, '!!int "5"': '5', '&name 7': 7 }),
];

/** Each with the values that the probe gets. */
export const FILES = {
  'every kind of scalar': [
    forProbe(SCALARS.map(([text], i) => `v${i}: ${text}`).join('\n')),
    Object.fromEntries(SCALARS.map(([, value], i) => [`v${i}`, value])),
  ],
  lists: [
    forProbe('a: [yes, off]\nb:\n- 010\n- 2\nc: [x, "1"]\nd: [1e1, .5,]'),
    { a: [true, false], b: [8, 2], c: ['x', '1'], d: [10, 0.5] },
  ],
  'block scalars': [forProbe('a: |\n  1\nb: >-\n  2\nc: >-\n  x\n  y'), { a: '1\n', b: 2, c: 'x y' }],
  'keys that look like values': [
    forProbe('on: 1\ny: 2\n010: 3\n"q": {null: 4}'),
    { on: 1, y: 2, '010': 3, 'q.null': 4 },
  ],
  'nested and dotted keys': [
    forProbe('a: {b: {c: 1}, d: 2}\na.b.e: 3\na.d: 4'),
    { 'a.b.c': 1, 'a.d': 4, 'a.b.e': 3 },
  ],
  'a key twice': [forProbe('a: {b: 1, c: 2}\nd: 0\na: {c: 3}\nd: 5'), { 'a.b': 1, 'a.c': 3, d: 5 }],
  'a node twice': [forProbe('a: 1\nb: 2') + forProbe('b: 3'), { a: 1, b: 3 }],
  'several documents': [`---\n${forProbe('a: 1')}---\n${forProbe('b: 2')}...\n`, { a: 1, b: 2 }],
  'a key that only begins with ros__parameters': ['/**: {ros__parameters_old: {a: 1}}', { a: 1 }],
  'a list that goes on further left': [
    forProbe('a: [1, # one ]\n2,\n]\nb: 3').replace('    2', '2'),
    { a: [1, 2], b: 3 },
  ],
  'quoted text that goes on further left': [
    forProbe('a: "[[1, 2],\n[3, 4]]"\nb: it\'s'),
    { a: '[[1, 2], [3, 4]]', b: "it's" },
  ],
  'a comment with no space before it': [forProbe('a: "x"# one\nb: [1]# two'), { a: 'x', b: [1] }],
  'tabs, CRLF and a byte order mark': [
    `\ufeff${forProbe('a:\t1\t# one\nb: 2').replaceAll('\n', '\r\n')}`,
    { a: 1, b: 2 },
  ],
  namespaces: [
    [
      '/robot1/probe',
      'robot1/probe',
      '/robot2/probe',
      '/probe',
      '/robot1/other',
      '/*',
      '/*/probe',
      '/**/probe',
      '/robot1/*',
      '/robot1/**',
    ]
      .map((pattern, i) => `${pattern}: {ros__parameters: {v${i}: 1}}\n`)
      .join('') +
      'robot1: {probe: {ros__parameters: {nested: 1}}}\nrobot2: {probe: {ros__parameters: {other: 1}}}',
    { v0: 1, v1: 1, v6: 1, v7: 1, v8: 1, v9: 1, nested: 1 },
  ],
  'a node after the wildcard': [`${forProbe('a: 1')}/robot1/probe: {ros__parameters: {a: 2}}`, { a: 2 }],
  'a wildcard that comes again after the node': [
    `${forProbe('a: 1')}/robot1/probe: {ros__parameters: {a: 2}}\n${forProbe('a: 3')}`,
    { a: 2 },
  ],
  'a node before the wildcard': [`/robot1/probe: {ros__parameters: {a: 2}}\n${forProbe('a: 1')}`, { a: 1 }],
};

/** Neither rcl nor Trundle takes these. */
export const REFUSED = {
  'a value outside ros__parameters': 'probe:\n  a: 1',
  'ros__parameters with no node': 'ros__parameters:\n  a: 1',
  'a list that is never closed': forProbe('a: [1, 2\nb: 3'),
  'tabs as indentation': '/**:\n\tros__parameters:\n\t\ta: 1',
  'an alias that is not defined': forProbe('a: *b'),
};
