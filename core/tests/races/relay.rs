//! Small programs in which one piece of code runs twice, makes a lock and a location each time, and
//! hands them on in some disguise. Every access holds a lock, so all depends on *which* one.

use fastrand::Rng;

/// How the lock `l` travels, and how `BODY` is run under the lock that arrives as `IT`.
const LOCKS: &[(&str, &str)] = &[
    ("l", "acquire IT; BODY; release IT"),
    ("(\\u. acquire l, \\u. release l)", "IT.1 (); BODY; IT.2 ()"),
    ("\\f. acquire l; f (); release l", "IT (\\u. BODY)"),
    ("\\u. l", "let k = IT () in acquire k; BODY; release k"),
    ("pack l", "unpack k = IT in acquire k; BODY; release k"),
    ("pack [l, g]", "unpack ks = IT in each (\\k. acquire k; BODY; release k) ks"),
    ("ref l", "let k = !IT in acquire k; BODY; release k"),
    ("l", "acquire IT; release l; BODY"),
];

/// How the location `r` travels, and how the one that arrives as `IT` is written.
const LOCATIONS: &[(&str, &str)] = &[
    ("r", "IT := 1"),
    ("\\u. r := 1", "IT ()"),
    ("\\u. r", "IT () := 1"),
    ("\\u. r :={newlock} 1", "IT ()"),
    ("pack r", "unpack s = IT in s := 1"),
    ("pack (l, r)", "unpack (k, s) = IT in s := 1"),
    ("pack (newlock, r)", "unpack (k, s) = IT in s :={k} 1"),
    ("pack (l, r)", "unpack (k, s) = IT in s :={k} 1"),
    ("pack ([l, newlock], r)", "unpack (ks, s) = IT in each (\\k. fork (s :={k} 1)) ks"),
    ("[r]", "each (\\s. s := 1) IT"),
];

/// How the rounds meet. Each runs `MAKE`, which defines `own`, and then `USE` with an `other`.
const ROUNDS: &[&str] = &[
    "let rec round n = MAKE (if0 n then () else let other = round (n - 1) in USE); own in round 2",
    "let rec round n last = MAKE let other = case last of inl it -> it | inr u -> own in USE;
     if0 n then () else round (n - 1) (inl own) in round 2 (inr ())",
    "let mailbox = ref [] in twice (\\u. MAKE each (\\other. USE) (own :: !mailbox); mailbox := [own])",
    "let n = ref 3 in fix round. MAKE n := !n - 1; (if0 !n then () else let other = round in USE); own",
    "(\\make. let own = make () in let other = make () in let l = g in let r = ref 0 in USE) (\\u. MAKE own)",
    "twice (\\u. MAKE let other = own in USE)",
];

pub fn program(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let (lock, location) = (rng.choice(LOCKS).unwrap(), rng.choice(LOCATIONS).unwrap());
    let part = |rng: &mut Rng, template: &str, side: u8| {
        let whose = rng.choice(["own", "own", "other", "(if0 ... then own else other)"]).unwrap();
        format!("(let it = {whose}.{side} in {})", template.replace("IT", "it"))
    };
    let uses = (0..rng.usize(1..=2)).map(|_| {
        let access = if rng.u8(..4) == 0 { "r := 1".to_owned() } else { part(rng, location.1, 2) };
        let locked = match rng.u8(..4) {
            0 => "acquire l; BODY; release l".to_owned(),
            _ if location.0.contains("newlock") || location.1.contains("{k}") => "BODY".to_owned(),
            _ => part(rng, lock.1, 1),
        };
        format!("fork ({})", locked.replace("BODY", &access))
    });
    let uses = format!("({})", uses.collect::<Vec<_>>().join("; "));
    // What is not used is not handed on, since merely escaping would raise the alarm.
    let handed =
        |form: &str, side| if uses.contains(side) { form.to_owned() } else { "()".to_owned() };
    let (lock, location) = (handed(lock.0, ".1 in"), handed(location.0, ".2 in"));
    let make =
        format!("let l = newlock in let r = ref 0 in let own = (({lock}), ({location})) in\n");
    let rounds = rng.choice(ROUNDS).unwrap().replace("MAKE", &make).replace("USE", &uses);
    format!(
        "let g = newlock in let twice f = f (); f () in
         let rec each f xs = case xs of [] -> () | h :: t -> (f h; each f t) in\n{rounds}"
    )
}
