//! Where the frames are. Programs never read this record, so it stays right when they overwrite their own links.

const NOT_ENTERED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    /// The frame's FP or MP.
    pub base: u32,
    entry: u32,
    /// The instruction that entered the frame or, until then, the one that began it.
    pub site: u32,
    /// The stack's height on entry: the arguments end below it.
    pub entry_height: u32,
}

impl Call {
    /// The first instruction of the code that runs in the frame.
    pub fn entry(&self) -> Option<usize> {
        (self.entry != NOT_ENTERED).then_some(self.entry as usize)
    }
}

/// The frames above the main program's, oldest first. Frame `i` of the views is `calls[i - 1]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallStack {
    pub calls: Vec<Call>,
}

impl CallStack {
    #[inline(always)]
    pub fn begin(&mut self, base: usize, site: usize) {
        self.leave(base);
        self.calls.push(Call { base: base as u32, entry: NOT_ENTERED, site: site as u32, entry_height: 0 });
    }

    /// [`Self::begin`] and [`Self::enter`] at once.
    #[inline(always)]
    pub fn begin_and_enter(&mut self, base: usize, entry: usize, site: usize, height: usize) {
        self.leave(base);
        self.calls.push(Call {
            base: base as u32,
            entry: entry as u32,
            site: site as u32,
            entry_height: height as u32,
        });
    }

    /// Returns whether this is the frame's first entry.
    #[inline(always)]
    pub fn enter(&mut self, base: usize, entry: usize, site: usize, height: usize) -> bool {
        let call = Call { base: base as u32, entry: entry as u32, site: site as u32, entry_height: height as u32 };
        if let Some(newest) = self.calls.last_mut().filter(|newest| newest.base == call.base) {
            let is_first = newest.entry == NOT_ENTERED;
            *newest = Call { site: if is_first { call.site } else { newest.site }, ..call };
            return is_first;
        }
        self.leave(base);
        self.calls.push(call);
        true
    }

    /// Forgets the frame at `base` and all newer ones.
    #[inline(always)]
    pub fn leave(&mut self, base: usize) {
        while self.calls.last().is_some_and(|newest| newest.base as usize >= base) {
            self.calls.pop();
        }
    }

    /// How many frames there are, with the main program's and without begun ones that were popped again.
    pub fn frame_count(&self, height: usize) -> usize {
        let popped = |call: &&Call| call.entry().is_none() && call.base as usize >= height;
        1 + self.calls.len() - self.calls.iter().rev().take_while(popped).count()
    }

    pub fn get(&self, frame: usize) -> Option<&Call> {
        self.calls.get(frame.checked_sub(1)?)
    }

    /// The newest frame whose base is at or below `address`.
    pub fn frame_at(&self, address: i64) -> usize {
        self.calls.partition_point(|call| i64::from(call.base) <= address)
    }

    /// The frame whose code began or entered `frame`.
    pub fn caller(&self, frame: usize) -> usize {
        let older = &self.calls[..frame.saturating_sub(1).min(self.calls.len())];
        older.iter().rposition(|call| call.entry().is_some()).map_or(0, |index| index + 1)
    }

    /// The newest entered frame.
    pub fn running(&self) -> usize {
        self.caller(self.calls.len() + 1)
    }

    /// The running frame and its callers, down to the main program.
    pub fn dynamic_chain(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.running()), |&frame| (frame > 0).then(|| self.caller(frame)))
    }

    /// The instruction that `frame` is at, if the machine is at `pc`.
    pub fn pc_of(&self, frame: usize, pc: usize) -> usize {
        let waiting = self.get(frame).filter(|call| call.entry().is_none());
        let callee = || self.calls.iter().skip(frame).find(|call| call.entry().is_some());
        waiting.or_else(callee).map_or(pc, |call| call.site as usize)
    }
}
