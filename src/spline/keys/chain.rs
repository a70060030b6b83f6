//! Keys as given, to keys in order with a link between each pair.

use super::admit::admit_node;
use super::key::Node;
use super::link::{Link, in_space, link_all};
use super::order::{close, in_order};
use crate::space::Manifold;
use crate::spline::error::SplineError;
use crate::spline::method::Method;

/// Link `i` leaves node `i`. A loop has as many links as nodes.
pub(crate) struct Chain {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Chain {
    pub fn new<M: Manifold>(
        space: &M,
        mut nodes: Vec<Node>,
        method: Method,
        period: Option<f64>,
    ) -> Result<Self, SplineError> {
        let dimension = nodes.first().ok_or_else(|| SplineError::new("there are no keys; add one"))?.point.len();
        method.check().map_err(SplineError::new)?;
        for (index, node) in nodes.iter_mut().enumerate() {
            node.index = index;
            admit_node(space, node, dimension).map_err(|cause| SplineError::at([index], cause))?;
        }
        let mut nodes = in_order(space, nodes)?;
        if let Some(period) = period {
            close(space, &mut nodes, period)?;
        }
        let links = link_all(space, &mut nodes, method, period)?;
        let chain = Self { nodes, links };
        chain.check_derivatives(in_space(space, method))?;
        Ok(chain)
    }

    pub fn link_before(&self, node: usize) -> Option<&Link> {
        self.links.get((node + self.nodes.len() - 1) % self.nodes.len())
    }

    fn check_derivatives(&self, method: Method) -> Result<(), SplineError> {
        for (i, node) in self.nodes.iter().enumerate() {
            let order = node.derivatives.len().max(node.velocity_in.iter().len());
            let before = self.link_before(i).map(|link| link.method);
            let after = self.links.get(i).map(|link| link.method).or(before).or(node.method).unwrap_or(method);
            if order > 0 && !after.honours(order) && !before.is_some_and(|before| before.honours(order)) {
                let (what, cure) = match order {
                    1 => ("velocity".into(), "Natural, Bezier or Smooth(k)".into()),
                    2 => ("acceleration".into(), "Natural or Smooth(2)".into()),
                    _ => (format!("derivative of order {order}"), format!("Smooth({order})")),
                };
                let cause = format!("{after} cannot honour a given {what}; remove it, or use {cure}");
                return Err(SplineError::at([node.index], cause));
            }
        }
        Ok(())
    }
}
