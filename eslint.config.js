import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const ALGORITHMS = [
  'math',
  'maps',
  'perception',
  'localization',
  'slam',
  'planning',
  'control',
  'navigation',
  'exploration',
  'fleet',
  'sim',
];

/** Keeps the files of some folders from importing what matches a pattern. */
const forbid = (folders, regex, message) => ({
  files: folders.map((folder) => `src/${folder}/**`),
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default defineConfig(
  { ignores: ['dist', '.ros', 'my-robot'] },
  js.configs.recommended,
  ts.configs.strict,
  { files: ['**/*.js'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['src/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },

  forbid(
    ALGORITHMS,
    '^node:|rclnodejs|/(messages|formats|ros|nodes|stack|cli)/',
    'Algorithms know neither ROS nor Node.',
  ),
  forbid(['messages', 'formats'], 'rclnodejs|/(ros|nodes|stack|cli)/', 'File formats know nothing of ROS.'),
  forbid(['ros'], '/(nodes|stack|cli)/', 'The ROS interface knows no node.'),
  forbid(['nodes'], 'rclnodejs|/(in-process|stack|cli)/', 'Nodes see ROS only through its interface.'),
  forbid(
    ['web'],
    '/(ros|nodes|stack|cli)/',
    'The page and its server know the robot only as a ConsoleSource.',
  ),
  forbid(
    ['plugins', 'robot'],
    '/(nodes|stack|cli)/',
    'Plugins and missions know the nodes only by their messages.',
  ),
  forbid(['nav2'], 'rclnodejs|/(in-process|nodes|stack|cli)/', "Nav2's interface knows no node."),
  forbid(['stack'], '/cli/', 'Only commands know of commands.'),
  {
    files: [...ALGORITHMS, 'nav2', 'nodes'].map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'setTimeout', 'setInterval'],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Take a Random.' },
      ],
    },
  },
);
