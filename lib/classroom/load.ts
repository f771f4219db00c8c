import { join } from 'node:path';
import { readNotebook } from '../jupyter/notebook';
import { nearestProject, notebookNames } from '../jupyter/project';
import { packageRoot } from '../node/files';
import { unknownName } from '../support/spelling';
import { type Assignment, parseAssignment } from './assignment';
import { withFiles } from './files';

/** An assignment of the project around the working directory, or the kit's own outside a project. */
export function loadAssignment(name: string): Assignment {
  const root = nearestProject() ?? packageRoot;
  const folder = join(root, 'notebooks/assignments');
  const names = notebookNames(folder);
  if (!names.includes(name)) throw unknownName('assignment', name, names);
  return withFiles(parseAssignment(name, readNotebook(join(folder, `${name}.ipynb`))), folder, root);
}
