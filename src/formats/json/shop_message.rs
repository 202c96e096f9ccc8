//! What a shop's `callback_url` is sent.

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::solve::JobPromise;

pub enum ShopNews {
    PlanReleased,
    PromisesLate(Vec<LateJob>),
}

/// It is the same in every attempt.
#[derive(Debug, Serialize, ToSchema)]
pub struct ShopMessage {
    /// `shop.plan_released` or `shop.promises_late`.
    r#type: &'static str,
    #[schema(value_type = String, format = DateTime)]
    timestamp: Timestamp,
    data: ShopMessageData,
}

#[derive(Debug, Serialize, ToSchema)]
struct ShopMessageData {
    shop_id: Uuid,
    /// The shop's, at that time. Messages may overtake each other, and this tells their order.
    version: i64,
    /// The released plan.
    result_id: Option<Uuid>,
    /// For `shop.promises_late`: the jobs whose promise has passed their due date since the last message.
    jobs: Vec<LateJob>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct LateJob {
    #[serde(flatten)]
    pub promise: JobPromise,
    pub due: f64,
    /// With the instance's `start`: the same as a timestamp.
    pub due_at: Option<String>,
}

impl ShopMessage {
    pub fn new(shop_id: Uuid, version: i64, result_id: Option<Uuid>, news: ShopNews) -> Self {
        let (r#type, jobs) = match news {
            ShopNews::PlanReleased => ("shop.plan_released", Vec::new()),
            ShopNews::PromisesLate(jobs) => ("shop.promises_late", jobs),
        };
        Self { r#type, timestamp: Timestamp::now(), data: ShopMessageData { shop_id, version, result_id, jobs } }
    }
}
