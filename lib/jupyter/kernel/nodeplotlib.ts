// A cell may import nodeplotlib and not the kit, so this makes Node the host too.
import '../../node-host';

export { plot } from '../../report/figures/inline-plot';
