//! The usual misreadings of the algorithms. Each algorithm can be run under one of them, which
//! serves both diagnosis and the generator's demand that none of them succeeds by luck.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cause {
    FirstStopsAtNullable,
    FirstEpsilonLeaks,
    FirstOmitsEpsilon,
    FollowHasEpsilon,
    FollowOmitsEndMarker,
    FollowStopsAtNullable,
    FollowNotInherited,
    FollowAlwaysInherited,
    FollowInheritedBackwards,
    SinglePass,
    Ll1EpsilonRuleMissing,
    Ll1EpsilonRuleEverywhere,
    ClosureOneLevel,
    EpsilonAsSymbol,
    LookaheadNotUpdated,
    SlrReducesEverywhere,
    WrongMethod,
    PushOrderReversed,
}

impl Cause {
    /// The name in JSON, and the stem of its messages in the catalogue.
    pub fn id(self) -> &'static str {
        match self {
            Self::FirstStopsAtNullable => "first-stops-at-nullable",
            Self::FirstEpsilonLeaks => "first-epsilon-leaks",
            Self::FirstOmitsEpsilon => "first-omits-epsilon",
            Self::FollowHasEpsilon => "follow-has-epsilon",
            Self::FollowOmitsEndMarker => "follow-omits-end-marker",
            Self::FollowStopsAtNullable => "follow-stops-at-nullable",
            Self::FollowNotInherited => "follow-not-inherited",
            Self::FollowAlwaysInherited => "follow-always-inherited",
            Self::FollowInheritedBackwards => "follow-inherited-backwards",
            Self::SinglePass => "single-pass",
            Self::Ll1EpsilonRuleMissing => "ll1-epsilon-rule-missing",
            Self::Ll1EpsilonRuleEverywhere => "ll1-epsilon-rule-everywhere",
            Self::ClosureOneLevel => "closure-one-level",
            Self::EpsilonAsSymbol => "epsilon-as-symbol",
            Self::LookaheadNotUpdated => "lookahead-not-updated",
            Self::SlrReducesEverywhere => "slr-reduces-everywhere",
            Self::WrongMethod => "wrong-method",
            Self::PushOrderReversed => "push-order-reversed",
        }
    }
}

/// One way of getting FIRST or FOLLOW wrong. Students act on some causes in more than one way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SetError {
    /// FIRST of a body is FIRST of its first symbol, ε included.
    FirstCopiesFirstSymbol,
    /// Terminals come from the first symbol only; ε is right.
    FirstTerminalsOfFirstSymbol,
    /// Terminals come from the first symbol only, and ε from an empty body only.
    FirstWithoutChains,
    FirstEpsilonLeaks,
    /// The same, but the leaked ε is not then taken to mean that the symbol is nullable.
    FirstEpsilonLeaksAtTheEnd,
    FirstOmitsEpsilon,
    /// Stops after this many passes over the productions.
    FirstPasses(usize),
    FollowHasEpsilon,
    /// ε is kept from the next symbol's FIRST even if the rest cannot vanish.
    FollowHasEpsilonOfNext,
    FollowOmitsEndMarker,
    /// Takes FIRST of the next symbol, and inherits at the very end of a body only.
    FollowSeesNextOnly,
    /// Takes FIRST of the next symbol, but inherits rightly.
    FollowTerminalsOfNext,
    /// Takes FIRST of the next symbol, and inherits whenever that symbol is nullable.
    FollowInheritsPastNext,
    FollowNotInherited,
    FollowAlwaysInherited,
    FollowBackwards,
    FollowBothWays,
    FollowPasses(usize),
}

impl SetError {
    /// Where two causes explain an answer equally well, the one listed first is named.
    pub const OF_FIRST: [Self; 8] = [
        Self::FirstOmitsEpsilon,
        Self::FirstEpsilonLeaks,
        Self::FirstEpsilonLeaksAtTheEnd,
        Self::FirstCopiesFirstSymbol,
        Self::FirstTerminalsOfFirstSymbol,
        Self::FirstWithoutChains,
        Self::FirstPasses(1),
        Self::FirstPasses(2),
    ];

    pub const OF_FOLLOW: [Self; 12] = [
        Self::FollowOmitsEndMarker,
        Self::FollowHasEpsilon,
        Self::FollowHasEpsilonOfNext,
        Self::FollowNotInherited,
        Self::FollowSeesNextOnly,
        Self::FollowTerminalsOfNext,
        Self::FollowAlwaysInherited,
        Self::FollowInheritsPastNext,
        Self::FollowPasses(1),
        Self::FollowBackwards,
        Self::FollowBothWays,
        Self::FollowPasses(2),
    ];

    pub fn cause(self) -> Cause {
        match self {
            Self::FirstCopiesFirstSymbol | Self::FirstTerminalsOfFirstSymbol | Self::FirstWithoutChains => {
                Cause::FirstStopsAtNullable
            }
            Self::FirstEpsilonLeaks | Self::FirstEpsilonLeaksAtTheEnd => Cause::FirstEpsilonLeaks,
            Self::FirstOmitsEpsilon => Cause::FirstOmitsEpsilon,
            Self::FirstPasses(_) | Self::FollowPasses(_) => Cause::SinglePass,
            Self::FollowHasEpsilon | Self::FollowHasEpsilonOfNext => Cause::FollowHasEpsilon,
            Self::FollowOmitsEndMarker => Cause::FollowOmitsEndMarker,
            Self::FollowSeesNextOnly | Self::FollowTerminalsOfNext | Self::FollowInheritsPastNext => {
                Cause::FollowStopsAtNullable
            }
            Self::FollowNotInherited => Cause::FollowNotInherited,
            Self::FollowAlwaysInherited => Cause::FollowAlwaysInherited,
            Self::FollowBackwards | Self::FollowBothWays => Cause::FollowInheritedBackwards,
        }
    }
}
