<?xml version="1.0" encoding="UTF-8"?>
<bids_offers xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="mint_sem.xsd">
  <market_submit application_type="DAM" trading_date="2006-12-01" participant_name="YYYY" user_name="YYYY01" mode="NORMAL">
    <sem_settlement_reallocation credited_participant_name="ASKP.COM" reallocation_type="ENERGY_PAYMENT" standing_flag="false" version_no="1.0">
      <identifier external_id="EXT_ID1" />
      <!-- ENERGY_PAYMENT or CAPACITY_PAYMENT -->
      <reallocation_detail start_hr="18" start_int="2" end_hr="18" end_int="2" agreement_name="TEXT_AGREEMENT" monetary_value="2031.21" />
    </sem_settlement_reallocation>
  </market_submit>
</bids_offers>
