/** One evaluation of a model's equations costs about as much as this many multiplications. */
const EQUATIONS = 100;

/** Counts a solver's work in multiplications, so that it gives up at the same point on every machine. */
export class Work {
  spent = 0;
  /** Iterations of Newton's method, and periods of time iteration. */
  iterations = 0;
  private limit = Infinity;

  /** From now on, this much more may be spent. */
  allow(amount: number): void {
    this.limit = this.spent + amount;
  }

  get left(): number {
    return this.limit - this.spent;
  }

  /** The equations are evaluated `times`, each time with so many terms of a basis. */
  evaluate(times: number, terms: number): void {
    this.spent += times * (EQUATIONS + terms);
  }

  /** A matrix is factorized. Its multiplications are done several at once. */
  factorize(size: number, band: number): void {
    this.spent += (size * band ** 2) / 10;
  }
}
