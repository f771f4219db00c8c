/** One output in several forms, by MIME type. */
export interface Bundle {
  readonly 'text/plain': string;
  readonly [mimeType: string]: string;
}

/** What the kit keeps under `dsge-kit` in an output's metadata. */
export interface OutputTags {
  /** The output holds run times, which differ from run to run. */
  readonly timing?: true;
  /** The reader has changed the calibration, so the notebook writes no results and no figures. */
  readonly calibrationChanged?: true;
  /** The stem of the file names under which `export` writes the output. */
  readonly name?: string;
  /** A `Table` as JSON text: one line in the notebook file, where an object would take one for each number. */
  readonly table?: string;
  /** A `Drawing` as JSON text. */
  readonly figure?: string;
}

type KernelDisplay = (data: Bundle, metadata: object) => void;

/** Sends one output to the notebook. Outside the kit's kernel, prints its plain text. */
export function display(bundle: Bundle, tags?: OutputTags, metadata: object = {}): void {
  const send = Reflect.get(globalThis, Symbol.for('dsge-kit.display')) as KernelDisplay | undefined;
  if (send) send(bundle, tags ? { ...metadata, 'dsge-kit': tags } : metadata);
  else console.log(bundle['text/plain']);
}
