// Compares today's TypeScript types with a release's. A comparison gives the paths at which they
// differ, or `never`. A new field, optional parameter or member of a union of strings is allowed.

/** Fails to compile unless there is no change. */
export type None<Paths extends never> = Paths;

export type Changes<New, Old, Path extends string> = 0 extends 1 & New
  ? `${Path} is any`
  :
      | Unequal<Extract<New, null | undefined>, Extract<Old, null | undefined>, Path>
      | ValueChanges<NonNullable<New>, NonNullable<Old>, Path>;

/** Compares the functions of two modules. */
export type FunctionChanges<New, Old> = {
  [Name in keyof Old & string]: Old[Name] extends (...given: infer Given) => infer OldResult
    ? New[Name & keyof New] extends (...taken: infer Taken) => infer NewResult
      ?
          | Unassignable<Name, keyof New, `${Name} is gone`>
          | Unassignable<Given, Taken, `parameters of ${Name}`>
          | FieldChanges<Taken, Pick<Given, keyof Given & `${number}`>, `parameters of ${Name}`>
          | Changes<NewResult, OldResult, `${Name}()`>
      : `${Name} is gone`
    : never;
}[keyof Old & string];

type ValueChanges<New, Old, Path extends string> = [Old] extends [string]
  ? string extends New | Old
    ? Unequal<New, Old, Path>
    : Unassignable<Old, New, Path> | Unassignable<New, string, Path>
  : [Old] extends [number | boolean]
    ? Unequal<New, Old, Path>
    : [Old] extends [unknown[]]
      ? [New] extends [unknown[]]
        ? Unequal<New['length'], Old['length'], Path> | Changes<New[0], Old[0], `${Path}[]`>
        : Path
      : FieldChanges<New, Old, Path>;

type FieldChanges<New, Old, Path extends string> = {
  [Field in keyof Old & string]: Field extends keyof New
    ? Changes<New[Field], Old[Field], `${Path}.${Field}`>
    : `${Path}.${Field} is gone`;
}[keyof Old & string];

type Unassignable<From, To, Path> = [From] extends [To] ? never : Path;
type Unequal<One, Other, Path> = Unassignable<One, Other, Path> | Unassignable<Other, One, Path>;
