//! What a model tells a reader of logs that have places and no labels.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use twtl_syntax::model::{ModelFile, StateId};
use twtl_syntax::trace::{Location, Places};
use twtl_syntax::word::Value;

use crate::formula::Assumption;
use crate::model::Model;
use crate::spec::Spec;

#[derive(Debug)]
pub(super) struct ModelPlaces {
    model: Arc<Model>,
    spec: String,
    assumptions: Vec<Assumption>,
}

impl ModelPlaces {
    pub(super) fn new(model: &Arc<Model>, spec: &Spec) -> Self {
        let assumptions = spec.assumptions().to_vec();
        Self { model: model.clone(), spec: spec.name().into(), assumptions }
    }
}

impl Places for ModelPlaces {
    fn identity(&self) -> u64 {
        let assumed: Vec<_> = self.assumptions.iter().map(Assumption::to_string).collect();
        let mut hasher = DefaultHasher::new();
        (self.model.identity(), &self.spec, assumed).hash(&mut hasher);
        hasher.finish()
    }

    fn spec(&self) -> &str {
        &self.spec
    }

    fn file(&self) -> &ModelFile {
        self.model.file()
    }

    fn has_label(&self, proposition: &str) -> bool {
        !self.model.states_labelled(proposition).is_empty()
    }

    fn holds(&self, proposition: &str, location: &Location) -> bool {
        let in_state =
            |state| self.model.states_labelled(proposition).binary_search(&state).is_ok();
        match location.cell {
            Some(cell) => self.model.holds_in_cell(proposition, cell),
            None => location.state.is_some_and(in_state),
        }
    }

    fn has_signal(&self, signal: &str) -> bool {
        (0..self.model.state_count() as StateId).any(|it| self.value(signal, Some(it)).is_some())
    }

    fn value(&self, signal: &str, state: Option<StateId>) -> Option<Value<'_>> {
        let assumed = self.assumptions.iter().find(|it| it.signal() == signal);
        let own = || self.file().number(state?, signal).map(Value::Number);
        assumed.map(Assumption::value).or_else(own)
    }

    fn why_unknown(&self, state: &str) -> String {
        let error = self.model.state_named(state).err();
        error.map_or_else(|| "it is not the name of a state".into(), |error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::{Budget, Mission, Model, TraceFile, Verdict};

    const GRID: &str = "!Grid\ninit: S\nmap: |\n  S.#.\n";

    /// That of the spec `s` on the first word of `log`.
    fn verdict(mission: &str, model: &Arc<Model>, log: &TraceFile) -> Verdict {
        let mission = Mission::parse(&format!("model \"m.ts\"\n{mission}"));
        let spec = mission.spec(mission.definition("s").unwrap()).unwrap();
        let model = mission.labelled(model).unwrap();
        let recording = log.recording(mission.trace_request_on(&spec, Some(&model)));
        assert_eq!(TraceFile::errors(&recording, &spec), []);
        spec.evaluate(&recording.traces.words[0].word, &Budget::default()).unwrap().verdict
    }

    #[test]
    fn a_log_is_read_again_when_a_box_grows_over_a_wall() {
        let (model, log) = (Arc::new(Model::parse(GRID)), TraceFile::parse("x,y\n0,0\n2,0\n"));
        let verdicts = ["(1, 0)", "(1, 0) to (2, 0)"]
            .map(|wet| verdict(&format!("label Wet = {wet}\nspec s = H^1 !Wet"), &model, &log));
        assert_eq!(verdicts, [Verdict::Satisfied, Verdict::Violated]);
    }

    #[test]
    fn waypoints_need_none_of_the_columns_that_are_declared_for_logs() {
        let plan = "spec,step,state,x,y,labels\ns,0,\"(0, 0)\",0,0,S\ns,1,\"(1, 0)\",1,0,Goal\n";
        let (model, log) = (Arc::new(Model::parse(GRID)), TraceFile::parse(plan));
        let job =
            "label Goal = (1, 0)\nassume battery = 1\nspec s = [Goal]^[0, 1] while battery > 0.2";
        for column in ["\"/battery_state.percentage\"", "4"] {
            let mission = format!("column battery = {column}\n{job}");
            assert_eq!(verdict(&mission, &model, &log), Verdict::Satisfied, "{column}");
        }
    }
}
