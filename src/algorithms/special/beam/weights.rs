//! How much idle time counts beside the bound. The best weight is tiny where one machine decides the makespan and large
//! where all do, so every other run tries the whole range, and the rest stay near the weight that last paid.

const LEAST_IDLE_WEIGHT: f32 = 0.00003;
const MOST_IDLE_WEIGHT: f32 = 0.2;
/// What counts as near, as a factor.
const NEAR: f32 = 2.5;
/// Steps of this share around a circle cover it evenly, however many they are.
const GOLDEN_STEP: f32 = 0.618_034;

pub struct Weights {
    turn: f32,
    explores: bool,
    pub last_paid: Option<f32>,
}

impl Weights {
    /// `turn` is from 0 to 1.
    pub fn new(turn: f32) -> Self {
        Self { turn, explores: false, last_paid: None }
    }

    pub fn draw(&mut self) -> f32 {
        (self.turn, self.explores) = ((self.turn + GOLDEN_STEP).fract(), !self.explores);
        match self.last_paid.filter(|_| !self.explores) {
            Some(weight) => weight * NEAR.powf(2.0 * self.turn - 1.0),
            None => LEAST_IDLE_WEIGHT * (MOST_IDLE_WEIGHT / LEAST_IDLE_WEIGHT).powf(self.turn),
        }
    }
}
