// The tables of pyarrow and polars.
import { anything, noArguments, PURE, type Rule, type RuleTable } from '../rule.js';
import { Collection } from '../symbols.js';

/** The state is Arrow's bytes, or in older releases a list of series. */
const POLARS_TABLE: Rule = {
  create: noArguments,
  build(state, { literals, refuse }) {
    const isList = state instanceof Collection && state.kind === 'list';
    if (!isList && !literals.isBytes(state)) refuse('is given a state that is neither bytes nor columns');
  },
};

export const TABLES: RuleTable = [
  [
    `pyarrow.lib:_restore_array|py_buffer|chunked_array|type_for_alias|timestamp|duration|time32|time64|decimal32|
     decimal64|decimal128|decimal256|binary|list_|large_list|map_|struct|dictionary|field`,
    PURE,
  ],
  [
    `pyarrow.lib:_reconstruct_table|_reconstruct_record_batch|schema|scalar|list_view|large_list_view|run_end_encoded|
     union|uuid|json_|bool8|opaque|fixed_shape_tensor`,
    { call: anything },
  ],
  [
    `polars.dataframe.frame|polars.internals.dataframe.frame|polars.internals.frame:DataFrame
     polars.series.series|polars.internals.series.series|polars.internals.series:Series`,
    POLARS_TABLE,
  ],
];
