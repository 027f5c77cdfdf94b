// Compiles for as long as the installed package keeps the types of index.d.ts, which is a copy of
// the release's. An error from tsc names each type, field or parameter that has changed.

import * as now from 'labelflow';
import type { Changes, FunctionChanges, None } from '../changes.js';
import type * as released from './index.js';

export type Functions = None<FunctionChanges<typeof now, typeof released>>;

export type Types = None<
  | Changes<now.Access, released.Access, 'Access'>
  | Changes<now.Analysis, released.Analysis, 'Analysis'>
  | Changes<now.Answer, released.Answer, 'Answer'>
  | Changes<now.Comparison, released.Comparison, 'Comparison'>
  | Changes<now.Diagnostic, released.Diagnostic, 'Diagnostic'>
  | Changes<now.Explanation, released.Explanation, 'Explanation'>
  | Changes<now.Flow, released.Flow, 'Flow'>
  | Changes<now.FlowAnswer, released.FlowAnswer, 'FlowAnswer'>
  | Changes<now.GraphHop, released.GraphHop, 'GraphHop'>
  | Changes<now.GraphOptions, released.GraphOptions, 'GraphOptions'>
  | Changes<now.GraphReport, released.GraphReport, 'GraphReport'>
  | Changes<now.Hop, released.Hop, 'Hop'>
  | Changes<now.Label, released.Label, 'Label'>
  | Changes<now.Location, released.Location, 'Location'>
  | Changes<now.Move, released.Move, 'Move'>
  | Changes<now.Options, released.Options, 'Options'>
  | Changes<now.Package, released.Package, 'Package'>
  | Changes<now.Place, released.Place, 'Place'>
  | Changes<now.RaceReport, released.RaceReport, 'RaceReport'>
  | Changes<now.ReachedRace, released.ReachedRace, 'ReachedRace'>
  | Changes<now.Reaching, released.Reaching, 'Reaching'>
  | Changes<now.Related, released.Related, 'Related'>
  | Changes<now.Report, released.Report, 'Report'>
  | Changes<now.RunReport, released.RunReport, 'RunReport'>
  | Changes<now.Span, released.Span, 'Span'>
  | Changes<now.Status, released.Status, 'Status'>
  | Changes<now.Types, released.Types, 'Types'>
>;

export function explain(source: string, analysis: released.Analysis): string[] {
  try {
    const [{ from, to }] = now.analyze(source, { analysis }).flows;
    const { path } = now.why(source, from, to);
    const hops = path.flatMap((hop) => (hop.edge === null ? [] : now.unfold(source, hop.edge)));
    return hops.map((hop) => hop.site ?? hop.kind);
  } catch (error) {
    if (!(error instanceof now.LabelflowError)) throw error;
    const diagnostic: now.Diagnostic = error.diagnostic;
    return [new now.LabelflowError(diagnostic).message];
  }
}
